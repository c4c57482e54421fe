export const DEPENDENCY_PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
export const MAVEN_FLAGS = ['-B', '-q', '-U', '--strict-checksums'];

export function mavenEnvironment(javaHome: string): NodeJS.ProcessEnv {
  const MAVEN_OPTS = `-XX:TieredStopAtLevel=1 ${process.env.MAVEN_OPTS ?? ''}`;
  return { ...process.env, JAVA_HOME: javaHome, MAVEN_OPTS };
}
