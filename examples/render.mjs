// node render.mjs SCAN OUT.png
import { readFile, writeFile } from 'node:fs/promises';
import { argv } from 'node:process';
import { createRenderer, readVolume } from 'voxlume';
import { create, globals } from 'webgpu';

Object.assign(globalThis, globals);
// Dawn shuts down once this object is collected, so it is kept.
globalThis.gpu = create([]);
const device = await (await globalThis.gpu.requestAdapter()).requestDevice();

const renderer = await createRenderer({ device });
const picture = await renderer.render(await readVolume(await readFile(argv[2])), { width: 256, height: 256 });
await writeFile(argv[3], await picture.toPng());

await renderer.dispose();
device.destroy();
