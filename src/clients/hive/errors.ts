import { FarehouseError, type FarehouseErrorOptions } from '../../errors.js';

/** The server could not be reached, or stopped answering. A statement in flight has an unknown outcome. */
export class ConnectionError extends FarehouseError {
  constructor(message: string, options: FarehouseErrorOptions = {}) {
    super(message, { transient: true, ...options });
  }
}

/** The server answers, but has expired the session or was restarted. It did not run the statement. */
export class SessionEndedError extends ConnectionError {}
