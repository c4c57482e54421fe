const PYTHON_ERROR = /^[\w.]*(Error|Exception): /;
const JAVA_ERROR = /^(?:Exception in thread "\w+" |Caused by: |: )(?:\w+\.)*(\w*(?:Error|Exception).*)/;
const JVM_REFUSAL = /^(Invalid .* size|Could not reserve|Unrecognized (VM )?option|Too small)/;
const OTHER_ERROR = /OutOfMemoryError|Killed|\bERROR\b/;

/** The one line of a dead batch's log that says why. Java's last cause is its root. */
export function explainLog(log: readonly string[]): string | undefined {
  const lines = log.flatMap((entry) => entry.split('\n')).reverse();
  const refusal = lines.find((line) => JVM_REFUSAL.test(line));
  const python = lines.find((line) => PYTHON_ERROR.test(line) && !/py4j|^Connection\w+Error/i.test(line));
  const java = lines.map((line) => JAVA_ERROR.exec(line)?.[1]).find((line) => line !== undefined);
  const line =
    refusal ?? python ?? java ?? lines.find((other) => PYTHON_ERROR.test(other) || OTHER_ERROR.test(other));
  return line
    ?.replace(/^Error: /, '')
    .trim()
    .slice(0, 400);
}
