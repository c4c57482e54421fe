// Loaded into the scheduler with `--expose-gc`: on SIGUSR2 it prints the heap that is really in use.
/* global gc, process */
process.on('SIGUSR2', () => {
  gc();
  process.stdout.write(`${process.memoryUsage().heapUsed}\n`);
});
