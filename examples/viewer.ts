import { createViewer, readVolume } from 'voxlume';

const input = document.querySelector('input')!;
const canvas = document.querySelector('canvas')!;
const output = document.querySelector('output')!;
const viewer = createViewer(canvas);

input.onchange = async () => {
  try {
    const scan = await readVolume(input.files!);
    await (
      await viewer
    ).setScene({ layers: [{ source: 'scan' }], views: [{ mode: 'mip' }] }, { volumes: { scan } });
    output.value = [`${scan.dimensions.join(' × ')} voxels.`, ...scan.warnings].join(' ');
  } catch (error) {
    output.value = (error as Error).message;
  }
};

canvas.onclick = async ({ offsetX, offsetY }) => {
  const probe = await (await viewer).probe(offsetX, offsetY);
  output.value = probe ? `Value ${probe.values.join(', ')}` : 'Nothing here';
};
