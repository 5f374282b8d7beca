import { showDialog } from './dialog.ts';
import { element } from './dom.ts';

const GESTURES = [
  ['Turn', 'Drag', 'One finger', 'Arrow keys'],
  ['Move', 'Shift and drag, or right button', 'Two fingers', 'Shift and arrow keys'],
  ['Zoom', 'Wheel', 'Pinch', '+ and −'],
  ['Scroll a slice', 'Wheel (Ctrl zooms)', 'Its slider', 'Arrow keys'],
];

const KEYS = [
  ['A P L R S I', 'Look from that side'],
  ['0', 'Reset the view'],
  ['C', 'Crop'],
  ['D, G', 'Measure a distance, an angle'],
  ['T', 'Thick slab'],
  ['F', 'Frame time'],
  ['Esc', 'Put the tool away'],
  ['Ctrl+Z, Ctrl+Y', 'Undo, redo'],
];

export function showHelp(): void {
  const heading = (text: string, scope: string): HTMLElement => element('th', { scope }, text);
  showDialog(
    'Using Voxlume',
    element(
      'p',
      {},
      'Drop files or a folder anywhere on the page: DICOM, NIfTI, NRRD, MetaImage, MGH, VTK, TIFF, OME-Zarr ' +
        'or raw voxels, also gzipped or in a zip. Meshes, scenes, exported pictures, transfer functions and label ' +
        'tables can be dropped too.',
    ),
    element(
      'table',
      { className: 'gestures' },
      element('tr', {}, ...['To', 'Mouse', 'Touch', 'Keyboard'].map((text) => heading(text, 'col'))),
      ...GESTURES.map(([action, ...ways]) =>
        element('tr', {}, heading(action, 'row'), ...ways.map((way) => element('td', {}, way))),
      ),
    ),
    element(
      'dl',
      { className: 'facts' },
      ...KEYS.flatMap(([keys, action]) => [element('dt', {}, keys), element('dd', {}, action)]),
    ),
    element('h3', {}, 'Your files stay on this machine'),
    element(
      'p',
      {},
      'They are read in the browser and never uploaded. Pictures, videos and links hold no patient details ' +
        'and no names of local files. A face can still be recognised in a picture of a head.',
    ),
    element('h3', {}, 'Not a medical device'),
    element('p', {}, 'Voxlume is for research and teaching. Do not use it for diagnosis or treatment.'),
  );
}
