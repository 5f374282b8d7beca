/** Maps `items` in order with at most `width` tasks under way, and starts no more once one has failed. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  width: number,
  task: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  async function work(): Promise<void> {
    try {
      while (next < items.length) {
        const index = next++;
        results[index] = await task(items[index], index);
      }
    } catch (error) {
      next = items.length;
      throw error;
    }
  }
  await Promise.all(Array.from({ length: width }, work));
  return results;
}
