import type { Status } from 'hive-driver/dist/hive/Types/index.js';
import { messageOf } from '../../../errors.js';
import { ConnectionError, SessionEndedError } from '../errors.js';
import { statementError } from '../statement-error.js';
import type { Channel, OpenChannel, Target } from './channel.js';
import { silenceError } from './diagnose.js';
import { createDriver, type Driver } from './driver.js';

export interface CallOptions {
  /** How long the server may hold this call on purpose, over the deadline. */
  extraMs?: number;
  /** Asked at the deadline. If it resolves, the server is at work and the call gets another one. */
  checkAlive?: () => Promise<unknown>;
}

interface Waiting extends CallOptions {
  reject(error: Error): void;
}

const STATUS = { error: 3, invalidHandle: 4 };

/**
 * One connection. hive-driver leaves a call pending for good when the server closes or goes silent: here each one
 * is rejected. Calls may overlap, and the server answers them in order.
 */
export class Connection {
  /** Whether the server has sent anything. */
  answered = false;
  /** The size of the latest reply. */
  replyBytes = 0;
  private failure: Error | undefined;
  private readonly channel: Channel;
  private readonly driver: Driver;
  private readonly waiting = new Set<Waiting>();
  private readonly asides = new Set<Connection>();
  private deadline: NodeJS.Timeout | undefined;

  constructor(
    readonly target: Target,
    private readonly openChannel: OpenChannel,
  ) {
    const { driver, receive } = createDriver((request) => this.channel.send(request));
    this.driver = driver;
    this.channel = openChannel(target, {
      activity: () => {
        this.answered = true;
        this.resetDeadline();
      },
      message: (reply) => {
        this.replyBytes = reply.length;
        receive(reply);
      },
      failure: (error) => this.destroy(error),
    });
  }

  get alive(): boolean {
    return this.failure === undefined;
  }

  /** Makes a call, and throws a `StatementError` if the server refuses it. */
  async call<T extends { status: Status }>(
    request: (driver: Driver) => Promise<T>,
    options: CallOptions = {},
  ): Promise<T> {
    if (this.failure) throw this.failure;
    const waiting: Waiting = { ...options, reject: () => undefined };
    const response = await new Promise<T>((resolve, reject) => {
      waiting.reject = reject;
      if (this.waiting.add(waiting).size === 1) this.resetDeadline();
      this.channel.ready
        .then(() => request(this.driver))
        .then(resolve, (error) => this.destroy(this.brokenCall(error)));
    }).finally(() => {
      this.waiting.delete(waiting);
      this.resetDeadline();
    });
    const { statusCode, errorMessage } = response.status;
    if (statusCode !== STATUS.error && statusCode !== STATUS.invalidHandle) return response;
    if (!/^Invalid SessionHandle|^Session does not exist/.test(errorMessage ?? ''))
      throw statementError(response.status);
    throw this.destroy(
      new SessionEndedError(`The Thrift server at ${this.target.address} has ended the session.`),
    );
  }

  /** Makes one call on a second connection, since the server does not read this one while it works on a call. */
  async callAside<T extends { status: Status }>(
    request: (driver: Driver) => Promise<T>,
    overrides: Partial<Target> = {},
  ): Promise<T> {
    const other = this.another(overrides);
    this.asides.add(other);
    try {
      return await other.call(request);
    } finally {
      this.asides.delete(other);
      other.destroy();
    }
  }

  /** A new connection to the same server, with the same cookies. The caller destroys it. */
  another(overrides: Partial<Target> = {}): Connection {
    return new Connection({ ...this.target, ...overrides }, this.openChannel);
  }

  /** Ends the connection and rejects every call. Returns the reason, which is the first that was given. */
  destroy(reason?: Error): Error {
    if (this.failure) return this.failure;
    this.failure = reason ?? new ConnectionError(`The connection to ${this.target.address} is closed.`);
    clearTimeout(this.deadline);
    this.channel.destroy();
    for (const other of this.asides) other.destroy(this.failure);
    for (const call of this.waiting) call.reject(this.failure);
    return this.failure;
  }

  /** The deadline counts silence, so that a large reply on a slow link is not cut off. */
  private resetDeadline(): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    const [oldest] = this.waiting;
    if (!oldest || this.failure) return;
    const { timeoutMs, firstAnswerMs } = this.target;
    const ms = this.answered ? timeoutMs + (oldest.extraMs ?? 0) : firstAnswerMs;
    const expire = (): void => {
      if (this.deadline === timer) this.destroy(silenceError(this.target, this.answered, ms));
    };
    // If this process was paused, the reply is in the socket already: let it be read first.
    const timer = setTimeout(() => {
      if (oldest.checkAlive) oldest.checkAlive().then(() => this.resetDeadline(), expire);
      else setImmediate(expire);
    }, ms);
    this.deadline = timer;
  }

  private brokenCall(error: unknown): ConnectionError {
    return new ConnectionError(
      `The Thrift server at ${this.target.address} failed a call: ${messageOf(error)}`,
      {
        cause: error,
      },
    );
  }
}
