/** The error that a promise rejects with. It throws if the promise succeeds. */
export function failureOf(promise: Promise<unknown>): Promise<Error> {
  return promise.then(
    () => Promise.reject(new Error('Expected a failure, but it succeeded.')),
    (error) => error,
  );
}
