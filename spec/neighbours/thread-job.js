// The job of threads.spec.ts. It is no scratch file, because a thread that replaces an aborted one can load it late.
export default job => {
  if (job === 'bad') throw new Error('bad job');
  for (;;);
};
