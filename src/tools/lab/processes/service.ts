import type { Part } from '../config/software.js';

interface Daemon {
  /** `namenode`, `datanode`, `thrift`, `livy`, `master`, `worker-1` and so on. */
  name: string;
  ports: number[];
  /** The services that must answer before it starts. */
  after: string[];
  answers(): Promise<boolean>;
}

export interface JavaProgram {
  name: string;
  /** Whose jars it runs on. */
  part: Part;
  /** Folders under `conf/` that go on its class path. */
  conf: string[];
  options: string[];
  /** The main class and its arguments. */
  main: string[];
}

export interface Command {
  command: string;
  args: string[];
  /** The name that the process gets, in place of `command`. */
  argv0?: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export type JavaService = Daemon & JavaProgram;
export type Service = JavaService | (Daemon & { command(): Command });
