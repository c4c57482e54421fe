import { StatementError } from '../../sql/statement-error.js';

/** The fields that a failed call and a failed operation have in common. */
export interface ServerFailure {
  errorMessage?: string | null;
  sqlState?: string | null;
  errorCode?: number | null;
  /** A stack, as `*class:message:...` for each exception and `class:method:file:line` for each frame. */
  infoMessages?: string[] | null;
}

const EXCEPTION = String.raw`(?:[a-z]\w*\.)+[\w$]*(?:Exception|Error)`;
const WRAPPER = new RegExp(
  String.raw`^\s*(?:${EXCEPTION}:|Error running query:(?: \[[A-Z_.\d]+\](?= [a-z]+\.))?|Error while \w+ statement: FAILED:` +
    String.raw`|Error operating \w+:|Job aborted due to stage failure: Task [^\n]*?executor [^)\n]*\):)\s*`,
);
/** Messages that only say that something else failed. */
const VAGUE =
  /^(?:\[TASK_WRITE_FAILED\]|Job aborted\.|Exception thrown in awaitResult|Multiple failures in stage|Failed to open new session|Encountered error while reading file|$)/;
/** Exceptions that mean HDFS or the metastore is away. A class name, so that no user's value is taken for one. */
const OUTAGE = new RegExp(
  String.raw`(?:^|: |\()(?:java\.net\.(?:Connect|NoRouteToHost|SocketTimeout|Socket)Exception` +
    String.raw`|org\.apache\.(?:hadoop|thrift)\.[\w.]+\.(?:SafeMode|Retriable|Standby|ConnectTimeout|BlockMissing|TTransport)Exception)\b` +
    String.raw`|Exception\)?: (?:End of File Exception between|DestHost:destPort|Failed on local exception|All datanodes .* are bad` +
    String.raw`|File \S+ could only be (?:written|replicated) to|Unable to (?:create new block|close file because)|Could not get block locations` +
    String.raw`|Unable to instantiate \S+MetaStoreClient)` +
    String.raw`|MetaException\(message:(?:Could not connect to meta store|Got exception: \S+\.(?:Connect|SafeMode|EOF)Exception)|Name node is in safe mode\.`,
  'm',
);

/** Every one of the server's threads for statements is taken, and it has not begun this one. */
const BUSY = /^The background threadpool cannot accept new task/;

/** Turns the server's page of Java into one paragraph, a class and a position. */
export function statementError({
  errorMessage,
  sqlState,
  errorCode,
  infoMessages,
}: ServerFailure): StatementError {
  const causes = (infoMessages ?? [])
    .filter((line) => line.startsWith('*'))
    .map(
      (line) =>
        `Caused by: ${line
          .slice(1)
          .replace(/:\d+:\d+$/, '')
          .replace(':', ': ')}`,
    );
  const detail = [errorMessage ?? '', ...causes].join('\n');
  const chain = detail.split(/^Caused by: /m).map(unwrap);
  const chosen = chain.find((text) => !VAGUE.test(text)) ?? chain.find(Boolean) ?? 'The statement failed.';
  return new StatementError(paragraph(chosen), {
    sqlState: sqlState ?? undefined,
    errorCode: errorCode ?? undefined,
    errorClass: /^\[([A-Z][A-Z_.\d]+)\]/.exec(chosen)?.[1],
    position: positionIn(chosen),
    transient: BUSY.test(chosen) || OUTAGE.test(detail.replace(/^== SQL[^]*?(?=^\tat )/gm, '')),
    detail,
  });
}

/** One exception's own words: without the classes that wrap it, and without its frames. */
function unwrap(exception: string): string {
  let [text = ''] = exception.split(/\n\tat /);
  for (let match; (match = WRAPPER.exec(text));) text = text.slice(match[0].length);
  return text.trim();
}

/** Drops the copy of the statement, the query plan and the position. */
function paragraph(text: string): string {
  const [words = ''] = text.split(
    /\n+== SQL|; line \d+ pos \d+(?:;|$)|;\n(?=['!A-Z])|\n+(?:JVM|Driver) stacktrace:/,
  );
  return words
    .replace(/\s*\(line \d+, pos \d+\)\s*$/, '')
    .replace(/\s*\n\s*/g, ' ')
    .trim();
}

function positionIn(text: string): { line: number; column: number } | undefined {
  const [, line, column] = /(?:; line |\(line )(\d+),? pos (\d+)(?:\)\n|;|$)/.exec(text) ?? [];
  if (line !== undefined) return { line: Number(line), column: Number(column) };
  // Errors at run time count columns from 1.
  const [, runLine, runColumn] = /^== SQL ?\(line (\d+), position (\d+)\) ==/m.exec(text) ?? [];
  return runLine === undefined ? undefined : { line: Number(runLine), column: Number(runColumn) - 1 };
}
