export { mountTransferEditor } from './editor/editor.ts';
export { mountPresets } from './presets/gallery.ts';
export { importTransferFile } from './presets/import.ts';
