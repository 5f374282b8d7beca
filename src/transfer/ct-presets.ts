import { clamp } from '../volume/geometry.ts';
import { contrastPeak } from './contrast.ts';
import type { FieldSummary, Look, Preset } from './look.ts';

const GLOSSY = { ambient: 0.22, diffuse: 0.8, specular: 0.16, power: 28 };
const MATTE = { ambient: 0.25, diffuse: 0.78, specular: 0.08, power: 12 };

/** Where bone looks white, in HU. Thick voxels and phantoms never reach dense bone's value. */
function boneWhite({ profile }: FieldSummary): number {
  return clamp(Math.round(profile.high / 50) * 50, 600, 1400);
}

function preset(name: string, title: string, fit: (field: FieldSummary) => Look): Preset {
  return { name: `ct-${name}`, title, group: 'CT', fit };
}

// prettier-ignore
export const CT_PRESETS: readonly Preset[] = [
  preset('bone', 'Bone', () => ({
    mode: 'composite',
    shading: GLOSSY,
    threshold: 300,
    transferFunction: {
      color: [[150, 0.76, 0.56, 0.4], [320, 0.91, 0.82, 0.68], [800, 0.98, 0.95, 0.88]],
      opacity: [[180, 0], [320, 0.5], [700, 0.9]],
      unitDistance: 1,
    },
  })),
  preset('angiography', 'Angiography', ({ profile }) => {
    const blood = contrastPeak(profile) ?? 400;
    const share = (part: number): number => Math.round(blood * part);
    return {
      mode: 'composite',
      shading: GLOSSY,
      threshold: share(0.5),
      transferFunction: {
        color: [[share(0.3), 0.5, 0.05, 0.05], [share(0.65), 0.84, 0.17, 0.12], [share(1), 0.96, 0.48, 0.32], [share(1.25), 0.95, 0.89, 0.76], [share(2.5), 1, 0.98, 0.93]],
        opacity: [[share(0.35), 0], [share(0.6), 0.13], [share(1.05), 0.3], [share(1.4), 0.9]],
        unitDistance: 1,
      },
    };
  }),
  preset('soft-tissue', 'Soft tissue', () => ({
    mode: 'composite',
    shading: MATTE,
    threshold: 10,
    transferFunction: {
      color: [[-60, 0.6, 0.3, 0.2], [30, 0.7, 0.2, 0.15], [90, 0.85, 0.38, 0.28], [200, 0.95, 0.68, 0.48], [450, 1, 0.96, 0.88]],
      opacity: [[-20, 0], [50, 0.12], [200, 0.45], [500, 0.9]],
      unitDistance: 1,
    },
  })),
  preset('translucent', 'Translucent', () => ({
    mode: 'composite',
    shading: { ambient: 0.5, diffuse: 0.65 },
    threshold: 200,
    transferFunction: {
      color: [[-100, 0.5, 0.25, 0.2], [150, 0.8, 0.35, 0.25], [450, 1, 0.7, 0.5], [900, 1, 1, 0.95]],
      opacity: [[-200, 0], [100, 0.01], [450, 0.04], [1200, 0.5]],
      unitDistance: 1,
    },
  })),
  preset('lung', 'Lung', () => ({
    mode: 'composite',
    shading: { ...MATTE, ambient: 0.4 },
    threshold: -600,
    transferFunction: {
      color: [[-900, 0.25, 0.45, 0.8], [-700, 0.55, 0.75, 0.92], [-450, 1, 0.72, 0.68]],
      opacity: [[-930, 0], [-820, 0.004], [-700, 0.025], [-500, 0.12], [-380, 0]],
      unitDistance: 1,
    },
  })),
  preset('skin', 'Skin', () => ({
    mode: 'composite',
    shading: MATTE,
    threshold: -450,
    transferFunction: {
      color: [[-600, 0.86, 0.66, 0.55], [0, 0.9, 0.68, 0.56], [500, 1, 0.95, 0.86]],
      opacity: [[-600, 0], [-350, 0.95]],
      unitDistance: 1,
    },
  })),
  preset('skin-and-bone', 'Skin, bone', () => ({
    mode: 'isosurface',
    shading: GLOSSY,
    isoValues: [-450, 300],
    transferFunction: {
      color: [[-450, 0.55, 0.75, 0.92], [300, 0.96, 0.9, 0.78]],
      opacity: [[-700, 0], [-450, 0.2], [100, 0.2], [300, 1]],
      unitDistance: 1,
    },
  })),
  preset('mip', 'MIP', (field) => ({
    mode: 'mip',
    transferFunction: {
      color: [[0, 1, 1, 1]],
      opacity: [[-200, 0], [0.35 * boneWhite(field), 0.45], [1.25 * boneWhite(field), 1]],
      unitDistance: 1,
    },
  })),
  preset('airways', 'Airways', () => ({
    mode: 'minip',
    transferFunction: { color: [[-1050, 0, 0, 0], [-600, 0.7, 0.7, 0.7], [100, 1, 1, 1]], opacity: [[0, 1]], unitDistance: 1 },
  })),
  preset('average', 'Average', (field) => ({
    mode: 'average',
    averageRange: [-500, 3000],
    transferFunction: {
      color: [[0, 1, 1, 1]],
      opacity: [[-300, 0], [-20, 0.18], [0.25 * boneWhite(field), 0.62], [0.7 * boneWhite(field), 1]],
      unitDistance: 1,
    },
  })),
  preset('x-ray', 'X-ray', ({ diagonal }) => ({
    mode: 'additive',
    transferFunction: {
      color: [[0, 0.86, 0.93, 1]],
      opacity: [[-800, 0], [40, 0.035], [1500, 0.5], [3000, 1]],
      unitDistance: diagonal / 32,
    },
  })),
];
