import type { PinnedFile } from './download.ts';
import type { Sample } from './sample.ts';

type PublicScan = Omit<Sample, 'open' | 'downloadBytes'> & PinnedFile;

const TOTAL_SEGMENTATOR = {
  credit: 'Jakob Wasserthal et al., University Hospital Basel; doi:10.1148/ryai.230024',
  licence: 'Apache-2.0 (of the repository)',
};
const SCI_INSTITUTE = 'Scientific Computing and Imaging Institute, University of Utah';

/** Each address names a commit, so the bytes behind it cannot change. */
const SCANS: readonly PublicScan[] = [
  {
    id: 'abdomen-ct',
    title: 'Abdomen CT',
    description: 'Abdomen and pelvis at 3 mm.',
    role: 'scan',
    labels: 'abdomen-ct-labels',
    ...TOTAL_SEGMENTATOR,
    url: 'https://raw.githubusercontent.com/wasserth/TotalSegmentator/0e65a448d557382b1e925276212b3bec7f5aff83/tests/reference_files/example_ct.nii.gz',
    bytes: 2206612,
    sha256: 'dbd3ae6d614d1d7ef3a46925c30c70038ed52da6b37fdd6afdc7b9b71387e3e1',
  },
  {
    id: 'abdomen-ct-labels',
    title: 'Abdomen CT organs',
    description: 'Model-labelled organs of the abdomen CT.',
    role: 'labels',
    ...TOTAL_SEGMENTATOR,
    url: 'https://raw.githubusercontent.com/wasserth/TotalSegmentator/0e65a448d557382b1e925276212b3bec7f5aff83/tests/reference_files/example_seg_fast_force_split.nii.gz',
    bytes: 112591,
    sha256: 'e8097758e56e73099075b6caaebce23ef11bc6fad66a4ec3753b9406846558c7',
  },
  {
    id: 'chest-ct',
    title: 'Chest CT with stent',
    description: 'A contrast CT of the chest with an aortic stent graft.',
    role: 'scan',
    labels: 'chest-ct-labels',
    ...TOTAL_SEGMENTATOR,
    url: 'https://raw.githubusercontent.com/wasserth/TotalSegmentator/0e65a448d557382b1e925276212b3bec7f5aff83/tests/reference_files/aorta_report/test_result/models/ct_cropped.nii.gz',
    bytes: 3613178,
    sha256: 'f776ecfa1326e7e21a8c30e5530f517c16f16a59a68fc06e8119cefc7c3b87a0',
  },
  {
    id: 'chest-ct-labels',
    title: 'Chest CT aortic lumens',
    description: 'Model-labelled true and false lumen of the aorta.',
    role: 'labels',
    ...TOTAL_SEGMENTATOR,
    url: 'https://raw.githubusercontent.com/wasserth/TotalSegmentator/0e65a448d557382b1e925276212b3bec7f5aff83/tests/reference_files/aorta_report/test_result/models/T716_aorta_true_false_lumen.nii.gz',
    bytes: 32579,
    sha256: '4c307e1b17d88693ce54d05ef08799e0ef8add096ebf740b54af2c9ccc6fb802',
  },
  {
    id: 'head-cta',
    title: 'Head CT angiogram',
    description: 'The vessels of a head with an arteriovenous malformation.',
    role: 'scan',
    credit: 'IBIS Neuronav PRISM database; prepared by Chris Rorden',
    licence: 'BSD-2-Clause (of the repository; the origin states none)',
    url: 'https://raw.githubusercontent.com/niivue/niivue-demo-images/f6f98294c1fa89a3a32e8a44eab92368374150a0/CT_AVM.nii.gz',
    bytes: 474370,
    sha256: 'f91976458e16f3c3392dffd9504435d553c6af58bf033e7047579212f2f58f32',
  },
  {
    id: 'head-mri',
    title: 'Head MRI',
    description: 'A T1-weighted MRI of a whole head.',
    role: 'scan',
    labels: 'head-mri-labels',
    credit: `${SCI_INSTITUTE}; prepared by Chris Rorden`,
    licence: 'MIT',
    url: 'https://raw.githubusercontent.com/neurolabusc/VolumeRenderingData/d15be4d1863d1372270e38d8fe95bffaf80cce3a/seg3D/MR.nii.gz',
    bytes: 3308146,
    sha256: '56ac78228a4744aff9e3124977e4f35a3813a8ccd8719449321b8d1ef3b7e03a',
  },
  {
    id: 'head-mri-labels',
    title: 'Head MRI brain mask',
    description: 'The brain of the head MRI.',
    role: 'labels',
    credit: SCI_INSTITUTE,
    licence: 'MIT',
    url: 'https://raw.githubusercontent.com/CIBC-Internal/Seg3DData/cbe9eeabbfaeebdd6d05521ff31464e929491966/Brain_DataSet/Brain.nrrd',
    bytes: 57368,
    sha256: 'ab15b3ee4723aa294111cf6b9522196ae73a6aab600be535b3eba9ca8d67550f',
  },
  {
    id: 'engine-ct',
    title: 'Engine block',
    description: 'An industrial CT, the classic volume rendering benchmark.',
    role: 'scan',
    credit: 'volvis.org and General Electric; prepared by Chris Rorden',
    licence: 'MIT (of the repository; the origin states none)',
    url: 'https://raw.githubusercontent.com/neurolabusc/VolumeRenderingData/d15be4d1863d1372270e38d8fe95bffaf80cce3a/OpenSciVis/engine.nii.gz',
    bytes: 1365495,
    sha256: 'da3e2935e329575cfda6b50e27f7ef5f1c8262c1738c77e6ebba039415842d5e',
  },
];

export const PUBLIC_SCANS: readonly Sample[] = SCANS.map(({ url, bytes, sha256, ...listing }) => ({
  ...listing,
  downloadBytes: bytes,
  async open(options) {
    const { downloadPinned } = await import('./download.ts');
    return [await downloadPinned({ url, bytes, sha256 }, options)];
  },
}));
