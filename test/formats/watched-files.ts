import { lazyFile } from '../../src/formats/bytes/source.ts';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import { inputFromFiles } from '../../src/formats/input.ts';

/** Files that count the bytes that are read of them. Each is `[size, read]`, or its content. */
export async function findWatched(files) {
  const traffic = { bytes: 0, largest: 0, paths: new Set() };
  const given = Object.entries(files).map(([path, content]) => {
    const [size, read] = Array.isArray(content)
      ? content
      : [content.length, (start, end) => Uint8Array.from(content.subarray(start, end))];
    const counted = async (start, end) => {
      traffic.bytes += end - start;
      traffic.largest = Math.max(traffic.largest, end - start);
      traffic.paths.add(path);
      return read(start, end);
    };
    return { path, blob: lazyFile(counted, size) };
  });
  const [candidate] = await findVolumes(inputFromFiles(given));
  return { candidate, traffic: Object.assign(traffic, { bytes: 0, largest: 0, paths: new Set() }) };
}
