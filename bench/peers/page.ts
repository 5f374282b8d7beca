import '@kitware/vtk.js/Rendering/Profiles/Volume';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData';
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction';
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume';
import vtkVolumeMapper from '@kitware/vtk.js/Rendering/Core/VolumeMapper';
import vtkGenericRenderWindow from '@kitware/vtk.js/Rendering/Misc/GenericRenderWindow';
import { fetchVoxels, timeParsing } from '../pages/files.ts';
import type { PeerSetup, PeersPage } from '../protocol.ts';

/** vtk.js shades by Phong, whose highlight is as wide as Blinn-Phong's at a quarter of the power. */
const PHONG_POWER = 1 / 4;

async function mapperOf({ volume, spacing, axes, origin, mode, step }: PeerSetup): Promise<vtkVolumeMapper> {
  const image = vtkImageData.newInstance();
  image.setDimensions([...volume.dimensions]);
  image.setSpacing([...spacing]);
  image.setOrigin([...origin]);
  image.setDirection(Float32Array.from(axes.flat()));
  image.getPointData().setScalars(vtkDataArray.newInstance({ values: await fetchVoxels(volume) }));

  const mapper = vtkVolumeMapper.newInstance();
  mapper.setInputData(image);
  mapper.setAutoAdjustSampleDistances(false);
  mapper.setSampleDistance(step);
  // Rays are cut short at this count, so it is just enough for the diagonal.
  const diagonal = Math.hypot(...spacing.map((side, axis) => side * volume.dimensions[axis]));
  mapper.setMaximumSamplesPerRay(Math.ceil(diagonal / step) + 1);
  if (mode === 'mip') mapper.setBlendModeToMaximumIntensity();
  return mapper;
}

function actorOf({ transferFunction, shading }: PeerSetup): vtkVolume {
  const color = vtkColorTransferFunction.newInstance();
  for (const [value, red, green, blue] of transferFunction.color) color.addRGBPoint(value, red, green, blue);
  const opacity = vtkPiecewiseFunction.newInstance();
  for (const [value, level] of transferFunction.opacity) opacity.addPoint(value, level);

  const actor = vtkVolume.newInstance();
  const property = actor.getProperty();
  property.setRGBTransferFunction(0, color);
  property.setScalarOpacity(0, opacity);
  property.setScalarOpacityUnitDistance(0, transferFunction.unitDistance);
  property.setInterpolationTypeToLinear();
  property.setShade(shading.enabled);
  property.setAmbient(shading.ambient);
  property.setDiffuse(shading.diffuse);
  property.setSpecular(shading.specular);
  property.setSpecularPower(shading.power * PHONG_POWER);
  return actor;
}

let view: vtkGenericRenderWindow;
let size: number;
let rowsFromBottom: Uint8Array;

const bench: PeersPage = {
  async open(setup) {
    size = setup.size;
    view = vtkGenericRenderWindow.newInstance({ background: [0, 0, 0], listenWindowResize: false });
    view.setContainer(document.body);
    view.getApiSpecificRenderWindow().setSize(size, size);
    const actor = actorOf(setup);
    actor.setMapper(await mapperOf(setup));
    view.getRenderer().addVolume(actor);
  },
  async draw({ position, target, up, height }) {
    const start = performance.now();
    const camera = view.getRenderer().getActiveCamera();
    camera.setParallelProjection(true);
    camera.setParallelScale(height / 2);
    camera.setPosition(...position);
    camera.setFocalPoint(...target);
    camera.setViewUp(...up);
    view.getRenderer().resetCameraClippingRange();
    view.getRenderWindow().render();
    const gl: WebGL2RenderingContext = view.getApiSpecificRenderWindow().getContext();
    rowsFromBottom = new Uint8Array(4 * size * size);
    gl.readPixels(0, 0, size, size, gl.RGBA, gl.UNSIGNED_BYTE, rowsFromBottom);
    if (gl.isContextLost()) throw new Error('vtk.js lost its WebGL context.');
    return performance.now() - start;
  },
  async pixels() {
    const row = 4 * size;
    return rowsFromBottom.map(
      (_, at) => rowsFromBottom[(size - 1 - Math.floor(at / row)) * row + (at % row)],
    );
  },
  async parse(path) {
    const { NVImage } = await import('@niivue/niivue');
    return timeParsing(path, async (file) => {
      if (!(await NVImage.loadFromFile({ file }))?.img) throw new Error('NiiVue could not read the scan.');
    });
  },
};

Object.assign(window, { bench });
