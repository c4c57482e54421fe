const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** Reads the text of a Java `.properties` file. */
export function parseProperties(text: string): Map<string, string> {
  const entries = text
    .replace(/^[ \t]*[#!].*/gm, '')
    .replace(/\\(?:\\|(\r\n?|\n)[ \t]*)/g, (match, lineBreak) => (lineBreak ? '' : match))
    .matchAll(/^[ \t]*((?:\\.|[^\s=:\\])+)[ \t]*[=:]?[ \t]*(.*)/gm);
  return new Map([...entries].map(([, key = '', value = '']) => [unescape(key), unescape(value)]));
}

function unescape(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}
