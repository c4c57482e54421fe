import java.lang.reflect.Field;
import javax.security.sasl.AuthenticationException;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hive.service.Service;
import org.apache.hive.service.auth.PasswdAuthenticationProvider;
import org.apache.hive.service.cli.thrift.ThriftHttpCLIService;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.hive.thriftserver.HiveThriftServer2;
import org.sparkproject.jetty.server.Server;
import org.sparkproject.jetty.server.ServerConnector;

/**
 * Spark's Thrift server in several modes at once, on one Spark session. Each argument is one server's settings, as
 * name=value between commas. It ends when its standard input does.
 */
public class ThriftModes {
  public static class OnePassword implements PasswdAuthenticationProvider {
    @Override
    public void Authenticate(String user, String password) throws AuthenticationException {
      if (!password.equals(System.getenv("THRIFT_PASSWORD"))) throw new AuthenticationException("Wrong password");
    }
  }

  public static void main(String[] servers) throws Exception {
    System.setProperty("hive.server2.custom.authentication.class", OnePassword.class.getName());
    SparkSession spark = SparkSession.builder().master("local[2]").getOrCreate();
    HiveConf first = null;
    for (String settings : servers) {
      HiveConf conf = first == null ? null : new HiveConf(first);
      for (String setting : settings.split(",")) {
        String[] pair = setting.split("=", 2);
        (conf == null ? spark.sparkContext().hadoopConfiguration() : conf).set("hive.server2." + pair[0], pair[1]);
      }
      if (conf == null) {
        first = HiveThriftServer2.startWithContext(spark.sqlContext()).getHiveConf();
        continue;
      }
      HiveThriftServer2 server = new HiveThriftServer2(spark.sqlContext());
      server.init(conf);
      server.start();
      for (Service service : server.getServices()) {
        if (service instanceof ThriftHttpCLIService) moveToLoopback(service);
      }
    }
    System.out.println("ready");
    System.in.read();
    Runtime.getRuntime().halt(0);
  }

  /** In HTTP mode Spark ignores the bind address. */
  private static void moveToLoopback(Service service) throws Exception {
    for (Class<?> type = service.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getType() != Server.class) continue;
        field.setAccessible(true);
        ServerConnector connector = (ServerConnector) ((Server) field.get(service)).getConnectors()[0];
        connector.stop();
        connector.setHost("127.0.0.1");
        connector.start();
        return;
      }
    }
    throw new IllegalStateException("Found no HTTP server.");
  }
}
