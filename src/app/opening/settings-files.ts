import { type FileBytes, bytesOf } from '../../formats/bytes/source.ts';
import { decodeText } from '../../formats/bytes/text.ts';
import { ZARR_METADATA } from '../../formats/paths.ts';
import type { InputFile } from '../../formats/reader.ts';
import { parseSceneText } from '../../scene/parse.ts';
import { InputError } from '../../volume/input-error.ts';
import { withLayer } from '../edits.ts';
import { importTransferFile } from '../transfer/index.ts';
import type { Workbench } from '../workbench.ts';
import { withLabelTable } from './layering.ts';
import type { Attempt, Opener } from './opener.ts';

/** Anything larger is no file of settings, and is not read whole to find that out. */
const MOST_TEXT_BYTES = 16 << 20;
const LABEL_TABLE = /\.(txt|ctbl|csv|tsv|lut|label)$/i;

/** Opens files that hold settings. False if they are something else, such as scans. */
export async function openSettings(
  opener: Opener,
  attempt: Attempt,
  files: readonly InputFile[],
): Promise<boolean> {
  const restore = async (text: string, beside?: readonly InputFile[]): Promise<true> => {
    const { restoreScene } = await import('./restore.ts');
    await restoreScene(opener, attempt, parseSceneText(text), beside);
    return true;
  };
  for (const file of files.filter(isLooseJson)) {
    const text = decodeText(await bytesOf(file.blob));
    if (/"layers"\s*:/.test(text)) return restore(text, files);
  }
  if (files.length > 1) return false;

  const [{ path, blob }] = files;
  if (/\.png$/i.test(path)) return restore(await sceneTextOf(files[0]));
  if (blob.size > MOST_TEXT_BYTES) return false;
  if (LABEL_TABLE.test(path)) return applyLabelTable(opener.workbench, blob).then(() => true);
  if (await importTransferFile(opener.workbench, new File([await bytesOf(blob)], path))) return true;
  // It is no scene either, and this says why.
  return isLooseJson(files[0]) && restore(decodeText(await bytesOf(blob)));
}

export async function applyLabelTable(workbench: Workbench, file: FileBytes): Promise<void> {
  if (!workbench.viewer.scene) throw new InputError('Open a label map before its table.');
  if (file.size > MOST_TEXT_BYTES) throw new InputError('The file is too large to be a label table.');
  const { parseLabelTable } = await import('../../formats/label-tables.ts');
  const table = parseLabelTable(await bytesOf(file));
  const { layer } = workbench.selection;
  workbench.edit((scene) =>
    withLayer(scene, layer, withLabelTable(scene.layers[layer], table, workbench.viewer.library.scanOf)),
  );
}

function isLooseJson({ path, blob }: InputFile): boolean {
  return /^[^/]*\.json$/i.test(path) && !ZARR_METADATA.includes(path) && blob.size <= MOST_TEXT_BYTES;
}

async function sceneTextOf({ path, blob }: InputFile): Promise<string> {
  const { sceneTextOfPng } = await import('../../scene/png.ts');
  const text = sceneTextOfPng(await bytesOf(blob));
  if (text !== undefined) return text;
  throw new InputError(
    `${path} holds no scene. Only a picture that Voxlume exported, and that no other program has saved since, does.`,
  );
}
