import {
  BufferTarget,
  Mp4OutputFormat,
  Output,
  Quality,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
  getFirstEncodableVideoCodec,
} from 'mediabunny';
import { turn } from '../../scene/camera.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import { viewsOf } from '../edits.ts';
import type { Job } from './export-dialog.ts';
import { type Subject, renderSubject, withBackgroundAlpha } from './subject.ts';

/** One turn about the camera's up, as MP4 where the browser can encode H.264 and else as WebM. Slices stay still. */
export async function recordTurntable(
  viewer: Viewer,
  subject: Subject,
  { seconds, framesPerSecond }: { readonly seconds: number; readonly framesPerSecond: number },
  { signal, onProgress }: Job,
): Promise<File> {
  const starts = subject.views.map((view) => viewer.cameraOf(view));
  const { width, height } = subject.size;
  const quality = new Quality('very-high');
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp9', 'vp8', 'av1'], { width, height, quality });
  if (!codec) throw new Error(`This browser cannot encode a video of ${width} × ${height} pixels.`);
  const format = codec === 'avc' ? new Mp4OutputFormat() : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new VideoSampleSource({ codec, quality });
  output.addVideoTrack(source, { frameRate: framesPerSecond });
  await output.start();

  const count = Math.round(seconds * framesPerSecond);
  try {
    for (let frame = 0; frame < count; frame++) {
      const views = viewsOf(subject.scene).map((view, index) =>
        view.mode === 'slice'
          ? view
          : { ...view, camera: turn(starts[index], (2 * Math.PI * frame) / count) },
      );
      const { data } = await renderSubject(
        viewer,
        { ...subject, isTurned: true, scene: { ...withBackgroundAlpha(subject.scene, 1), views } },
        { signal, onProgress: (share) => onProgress((frame + share) / count) },
      );
      const sample = new VideoSample(data, {
        format: 'RGBX',
        codedWidth: width,
        codedHeight: height,
        timestamp: frame / framesPerSecond,
        duration: 1 / framesPerSecond,
      });
      await source.add(sample).finally(() => sample.close());
    }
    await output.finalize();
  } catch (error) {
    await output.cancel();
    throw error;
  }
  signal.throwIfAborted();
  return new File([output.target.buffer ?? ''], `voxlume-turntable${format.fileExtension}`, {
    type: format.mimeType,
  });
}
