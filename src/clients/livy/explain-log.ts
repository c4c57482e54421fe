const PYTHON_ERROR = /^[\w.]*(Error|Exception): /;
const JAVA_ERROR = /^(?:Exception in thread "\w+" |Caused by: |: )(?:\w+\.)*(\w*(?:Error|Exception).*)/;
const JVM_REFUSAL = /^(Invalid .* size|Could not reserve|Unrecognized (VM )?option|Too small)/;
const OTHER_ERROR = /OutOfMemoryError|Killed|\bERROR\b/;
/** All that `spark-submit` knows of a driver that died on YARN. */
const VAGUE = /Exception thrown in awaitResult|Application \S+ (finished with failed status|is killed)/;
const DIAGNOSTICS = { heading: 'YARN Diagnostics:', lines: 4 };
const LONGEST_CAUSE = 600;
const QUEUE_WAIT = /not yet activated|AM resource limit exceeded|waiting for resources to be assigned/i;
const DRIVER_HEADING = 'Driver output:';

/** Livy's log, and then the driver's own output, which on YARN is not part of it. */
export function withDriverOutput(log: readonly string[], output: string | undefined): readonly string[] {
  return output === undefined ? log : [...log, DRIVER_HEADING, output];
}

/** The few words of a dead batch's log that say why. Java's last cause is its root. */
export function explainLog(log: readonly string[]): string | undefined {
  const lines = log.flatMap((entry) => entry.split('\n'));
  const java = lines.map((line) => JAVA_ERROR.exec(line)?.[1]).filter((line) => line !== undefined);
  const cause =
    lines.findLast((line) => JVM_REFUSAL.test(line)) ??
    lines.findLast(
      (line) => PYTHON_ERROR.test(line) && !/py4j|^Connection\w+Error/i.test(line) && !VAGUE.test(line),
    ) ??
    java.findLast((line) => !VAGUE.test(line)) ??
    diagnosticsIn(lines) ??
    java.at(-1) ??
    lines.findLast((line) => PYTHON_ERROR.test(line) || OTHER_ERROR.test(line));
  return cause
    ?.replace(/^Error: /, '')
    .trim()
    .slice(0, LONGEST_CAUSE);
}

/** Whether YARN has accepted the batch, and has no room for its driver yet. */
export function waitsInQueue(log: readonly string[]): boolean {
  return QUEUE_WAIT.test(diagnosticsIn(log.flatMap((entry) => entry.split('\n'))) ?? '');
}

/** Where to read on, since in cluster mode the driver's own output stays with YARN. Empty outside YARN. */
export function yarnLogsHint(applicationId: string | undefined): string {
  if (!applicationId?.startsWith('application_')) return '';
  return ` The driver's own log is in \`yarn logs -applicationId ${applicationId}\`.`;
}

function diagnosticsIn(lines: readonly string[]): string | undefined {
  const heading = lines.findLastIndex((line) => line.startsWith(DIAGNOSTICS.heading));
  if (heading < 0) return undefined;
  const end = lines.indexOf(DRIVER_HEADING, heading);
  const words = lines
    .slice(heading, end < 0 ? undefined : end)
    .map((line) => line.replace(DIAGNOSTICS.heading, '').trim())
    .filter((line) => line !== '' && !line.startsWith('at '));
  return words.slice(0, DIAGNOSTICS.lines).join(' ') || undefined;
}
