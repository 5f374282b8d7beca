/** Bit x + 3y + 9z keeps a region; each of x, y and z is 0 below the box, 1 in it and 2 above. As in VTK. */
export const CROP_REGIONS = {
  subvolume: 0x0002000,
  fence: 0x2ebfeba,
  'inverted-fence': 0x5140145,
  cross: 0x0417410,
  'inverted-cross': 0x7be8bef,
} as const;

export type CropRegionName = keyof typeof CROP_REGIONS;

export const CROP_REGION_NAMES = Object.keys(CROP_REGIONS) as CropRegionName[];
