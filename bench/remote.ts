import type { Browser } from 'playwright-core';

/** Something that runs in a process of its own. */
export type Remote<Api> = Api & { close(): Promise<void> };

interface Reply {
  readonly result?: unknown;
  readonly failure?: string;
}

interface BenchWindow {
  readonly bench: Record<string, (argument: unknown) => Promise<unknown>>;
  readonly reply: (reply: Reply) => void;
}

/** Opens a page, and gives these methods of its `bench` object, to be called one at a time. */
export async function openRemote<Api>(
  browser: Browser,
  url: string,
  methods: readonly (keyof Api & string)[],
): Promise<Remote<Api>> {
  const page = await browser.newPage();
  let settle: ((reply: Reply) => void) | undefined;
  // Chromium may collect a promise that only the debugger awaits, and polling would disturb the timing.
  await page.exposeFunction('reply', (reply: Reply) => settle?.(reply));
  page.on('crash', () => settle?.({ failure: 'The page crashed.' }));
  await page.goto(url, { timeout: 0 });

  async function call(method: string, argument: unknown): Promise<unknown> {
    const replied = new Promise<Reply>((resolve) => (settle = resolve));
    await page.evaluate(
      ([method, argument]) => {
        const { bench, reply } = window as unknown as BenchWindow;
        bench[method](argument).then(
          (result) => reply({ result }),
          (error: unknown) => reply({ failure: String(error) }),
        );
      },
      [method, argument] as const,
    );
    const { result, failure } = await replied;
    if (failure) throw new Error(failure);
    return result;
  }
  const calls = methods.map((method) => [method, (argument: unknown) => call(method, argument)]);
  return { ...(Object.fromEntries(calls) as Api), close: () => page.close() };
}
