/** Runs a slow task one call at a time. Of the calls that come meanwhile, only the last is made. */
export function latestOnly<Argument>(
  task: (argument: Argument) => Promise<void>,
): (argument: Argument) => void {
  let waiting: [Argument] | undefined;
  let isRunning = false;
  async function run(): Promise<void> {
    isRunning = true;
    try {
      while (waiting) {
        const [argument] = waiting;
        waiting = undefined;
        await task(argument);
      }
    } finally {
      isRunning = false;
    }
  }
  return (argument) => {
    waiting = [argument];
    if (!isRunning) void run();
  };
}
