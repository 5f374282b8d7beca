import { readTransferFile } from '../../src/transfer/files/index.ts';
import { type Content, bytes } from '../support/open-files.ts';

export const VP = `1
1
0.6
0.3
0.25
15
6 -100 0 200 0.5 900 0.75
4 0 0.125 80 1
8 -100 0.5 0 0 900 1 1 0.75
`;

export const XML = `<?xml version="1.0" encoding="UTF-8"?>
<MRML>
  <VolumeProperty name="Rust" interpolation="1" shade="1" diffuse="0.6" ambient="0.3" specular="0.25" specularPower="15"
    scalarOpacity="6 -100 0 200 0.5 900 0.75" gradientOpacity="4 0 0.125 80 1" colorTransfer="8 -100 0.5 0 0 900 1 1 0.75"/>
  <VolumeProperty name="Fog #2" shade="0" scalarOpacity="4 0 0 10 0.1" gradientOpacity="4 0 1 255 1" colorTransfer="4 0 1 1 1"/>
</MRML>`;

export const vpJson = (component, property = {}) =>
  JSON.stringify({ volumeProperties: [{ ...property, components: [component] }] });
export const scalars = (...points) => ({
  points: points.map(([x, y, midpoint, sharpness]) => ({ x, y, midpoint, sharpness })),
});

export const VP_JSON = vpJson({
  shade: true,
  lighting: { diffuse: 0.6, ambient: 0.3, specular: 0.25, specularPower: 15 },
  scalarOpacity: scalars([-100, 0], [200, 0.5], [900, 0.75]),
  gradientOpacity: scalars([0, 0.125], [80, 1]),
  rgbTransferFunction: {
    points: [
      { x: -100, color: [0.5, 0, 0] },
      { x: 900, color: [1, 1, 0.75] },
    ],
  },
});

export const PARAVIEW = JSON.stringify([
  {
    Name: 'Dusk',
    ColorSpace: 'Lab',
    RGBPoints: [-1, 0, 0, 0.5, 1, 1, 0.5, 0],
    Points: [0, 0, 0.3, 0.2, 1, 1, 0.5, 0],
  },
]);

/** What the three samples of Slicer's formats say. */
export const RUST = {
  transferFunction: {
    color: [
      [-100, 0.5, 0, 0],
      [900, 1, 1, 0.75],
    ],
    opacity: [
      [-100, 0],
      [200, 0.5],
      [900, 0.75],
    ],
    gradientOpacity: [
      [0, 0.125],
      [80, 1],
    ],
    unitDistance: 1,
  },
  shading: { enabled: true, diffuse: 0.6, ambient: 0.3, specular: 0.25, power: 15 },
};

export const OWN = JSON.stringify({
  format: 'voxlume-presets',
  version: 1,
  presets: [{ name: 'Rust', mode: 'first-hit', threshold: 150, ...RUST }],
});

/** The file's name says nothing about its format. */
export const read = (content: Content) => readTransferFile(new Blob([bytes(content)]), 'look.dat');
