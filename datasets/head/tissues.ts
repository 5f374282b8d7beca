import type { Vec3 } from '../../src/volume/geometry.ts';
import type { LabelTable } from '../../src/volume/volume.ts';

export interface Tissue {
  readonly label: number;
  readonly hu: number;
}

const labels = new Map<number, { name: string; color: Vec3 }>();
export const LABELS: LabelTable = labels;

/** Scenes refer to labels by number, so a number never changes its meaning. */
function tissue(label: number, name: string, hu: number, color: Vec3): Tissue {
  labels.set(label, { name, color });
  return { label, hu };
}

export const AIR: Tissue = { label: 0, hu: -1000 };
export const SKIN = tissue(1, 'Skin', 50, [0.91, 0.7, 0.58]);
export const FAT = tissue(2, 'Fat', -95, [0.95, 0.85, 0.52]);
export const MUSCLE = tissue(3, 'Muscle', 55, [0.72, 0.33, 0.3]);
export const SKULL = tissue(4, 'Skull', 1500, [0.95, 0.91, 0.8]);
export const MANDIBLE = tissue(5, 'Mandible', 1400, [0.92, 0.86, 0.72]);
export const TEETH = tissue(6, 'Teeth', 2300, [1, 1, 0.97]);
export const SPINE = tissue(7, 'Cervical spine', 1000, [0.88, 0.82, 0.68]);
export const EYES = tissue(8, 'Eyes', 12, [0.85, 0.93, 0.98]);
export const FLUID = tissue(9, 'Cerebrospinal fluid', 6, [0.62, 0.8, 0.92]);
export const GREY_MATTER = tissue(10, 'Grey matter', 42, [0.87, 0.62, 0.62]);
export const WHITE_MATTER = tissue(11, 'White matter', 29, [0.96, 0.9, 0.85]);
export const CEREBELLUM = tissue(12, 'Cerebellum', 40, [0.8, 0.55, 0.5]);
export const BRAINSTEM = tissue(13, 'Brainstem and cord', 33, [0.9, 0.76, 0.62]);
export const VENTRICLES = tissue(14, 'Ventricles', 5, [0.25, 0.72, 0.92]);
export const ARTERIES = tissue(15, 'Arteries', 450, [0.88, 0.13, 0.12]);
export const VEINS = tissue(16, 'Veins', 290, [0.24, 0.36, 0.82]);
export const TUMOUR = tissue(17, 'Tumour', 140, [0.4, 0.85, 0.3]);
export const OEDEMA = tissue(18, 'Oedema', 18, [0.78, 0.86, 0.5]);
export const HYOID = tissue(19, 'Hyoid', 800, [0.9, 0.85, 0.74]);
