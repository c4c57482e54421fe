import { FarehouseError } from '../../errors.js';

/** Beeline's exit code for a command line that it cannot read. */
const EXIT_BAD_ARGUMENTS = 255;

/** Farehouse's own flags, which may also follow the word `beeline`. */
export interface ProjectFlags {
  project?: string;
  profile?: string;
  namespace?: string;
  var?: string[];
}

export interface Arguments {
  url?: string;
  user?: string;
  password?: string;
  /** `-p` came without a value. */
  askPassword: boolean;
  passwordFile?: string;
  propertyFile?: string;
  reconnect: boolean;
  help: boolean;
  queries: string[];
  file?: string;
  initFiles: string[];
  conf: Record<string, string>;
  vars: Record<string, string>;
  /** Each `--name=value`, in order. */
  settings: [name: string, value: string][];
  flags: ProjectFlags;
  /** How many words belonged to no option. They are not kept, since one may be a password. */
  strays: number;
}

const SHORT = /^-([unpwdaefi])(?:=?(.+))?$/s;
const LONG = /^--?(hivevar|hiveconf|property-file|password-file|project|profile|namespace|var)(?:=(.*))?$/s;

/** Reads beeline's command line, which follows no convention that commander knows. */
export function parseArguments(words: readonly string[]): Arguments {
  const args: Arguments = {
    askPassword: false,
    reconnect: false,
    help: false,
    queries: [],
    initFiles: [],
    conf: {},
    vars: {},
    settings: [],
    flags: {},
    strays: 0,
  };
  const rest = [...words];
  const valueFollows = (): boolean => rest[0] !== undefined && !/^--?[a-z][\w-]*(?:=|$)/i.test(rest[0]);
  for (let word; (word = rest.shift()) !== undefined;) {
    const [, name, attached] = LONG.exec(word) ?? SHORT.exec(word) ?? [];
    if (name === 'p' && attached === undefined && !valueFollows()) args.askPassword = true;
    else if (name !== undefined) {
      const value = attached ?? rest.shift();
      if (value === undefined) throw badArguments(`The option ${word} needs a value.`);
      take(args, name, value);
      while (name === 'e' && valueFollows()) take(args, name, rest.shift() ?? '');
    } else if (word === '-h' || word === '--help') args.help = true;
    else if (word === '-r' || word === '--reconnect') args.reconnect = true;
    else if (word === '--json') args.settings.push(['outputFormat', 'json']);
    else if (word.startsWith('--')) {
      const [, key = '', value = 'true'] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      args.settings.push([key, unquote(value)]);
    } else if (word.startsWith('-')) throw badArguments(`There is no option ${word.slice(0, 2)}.`);
    else args.strays++;
  }
  return args;
}

function take(args: Arguments, name: string, given: string): void {
  const value = name === 'p' ? given : unquote(given);
  if (name === 'u') args.url = value;
  else if (name === 'n') args.user = value;
  else if (name === 'p') args.password = value;
  else if (name === 'e') args.queries.push(value);
  else if (name === 'f') args.file = value;
  else if (name === 'i') args.initFiles.push(value);
  else if (name === 'w' || name === 'password-file') args.passwordFile = value;
  else if (name === 'property-file') args.propertyFile = value;
  else if (name === 'var') (args.flags.var ??= []).push(given);
  else if (name === 'project' || name === 'profile' || name === 'namespace') args.flags[name] = value;
  else if (name === 'hivevar' || name === 'hiveconf') {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(value) ?? [];
    if (key === undefined || text === undefined) throw badArguments(`--${name} takes NAME=VALUE.`);
    (name === 'hivevar' ? args.vars : args.conf)[key] = text;
  }
}

/** Scripts written for beeline's launcher often quote a value twice. */
function unquote(value: string): string {
  return /^"[^"]+"$/.test(value) ? value.slice(1, -1) : value;
}

function badArguments(message: string): FarehouseError {
  return new FarehouseError(`${message} See --help.`, { exitCode: EXIT_BAD_ARGUMENTS });
}
