import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.Socket;
import java.util.Arrays;
import java.util.Base64;
import org.apache.hive.beeline.BeeLine;

/**
 * Does what beeline's main does, once for each line that it is sent, so that many comparisons pay for one JVM. A line holds
 * the arguments in base64 between spaces. The answer is the exit code, then stdout and stderr in base64.
 */
public class RealBeeline {
  public static void main(String[] port) throws Exception {
    // Not standard input, which beeline reads behind System.in's back.
    Socket socket = new Socket("127.0.0.1", Integer.parseInt(port[0]));
    BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    PrintStream answers = new PrintStream(socket.getOutputStream(), true, UTF_8);
    Base64.Encoder base64 = Base64.getEncoder();
    for (String line; (line = in.readLine()) != null; ) {
      String[] args =
          Arrays.stream(line.split(" ", -1))
              .map(word -> new String(Base64.getDecoder().decode(word), UTF_8))
              .toArray(String[]::new);
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      ByteArrayOutputStream err = new ByteArrayOutputStream();
      System.setIn(new ByteArrayInputStream(new byte[0]));
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(err, true, UTF_8));
      BeeLine beeline = new BeeLine();
      int status;
      try {
        status = beeline.begin(args, null);
      } catch (Exception uncaught) {
        uncaught.printStackTrace();
        status = 1;
      } finally {
        beeline.close();
      }
      answers.println(
          (status & 0xff) + " " + base64.encodeToString(out.toByteArray()) + " " + base64.encodeToString(err.toByteArray()));
    }
    System.exit(0);
  }
}
