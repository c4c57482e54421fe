import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;

/** Prints what Java makes of each line of input: a type, a value and perhaps a pattern, between tabs. */
public class JavaText {
  public static void main(String[] args) throws Exception {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    StringBuilder out = new StringBuilder();
    DecimalFormatSymbols english = DecimalFormatSymbols.getInstance(Locale.US);
    for (String line; (line = in.readLine()) != null; ) {
      String[] parts = line.split("\t");
      Object value = parse(parts[0], parts[1]);
      out.append(parts.length > 2 ? new DecimalFormat(parts[2], english).format(value) : value).append('\n');
    }
    new PrintStream(System.out, true, "UTF-8").print(out);
  }

  private static Object parse(String type, String text) {
    switch (type) {
      case "double": return Double.valueOf(text);
      case "float": return Double.valueOf(Float.valueOf(text).toString());
      case "bigint": return Long.valueOf(text);
      case "timestamp": return Timestamp.valueOf(text);
      default: return new BigDecimal(text);
    }
  }
}
