import { type Channel, channelsOf } from '../../scene/channels.ts';
import type { ResolvedView } from '../../scene/resolve.ts';
import type { Layer, Scene, View } from '../../scene/schema.ts';
import { componentsOf } from '../../scene/sources.ts';
import type { Scan } from '../../volume/scan.ts';
import { viewsOf } from '../edits.ts';
import type { Workbench } from '../workbench.ts';

/** What the selection points at. The panel exists only once there is a scene. */
export interface Selected {
  readonly scene: Scene;
  readonly view: View;
  readonly drawn: ResolvedView;
  readonly layer: Layer;
  readonly scan: Scan;
}

export function selectedIn({ viewer, selection }: Workbench): Selected {
  const scene = viewer.scene as Scene;
  const drawn = viewer.views[selection.view];
  return {
    scene,
    view: viewsOf(scene)[selection.view],
    drawn,
    layer: scene.layers[selection.layer],
    scan: drawn.scans[selection.layer],
  };
}

/** The selected channel as it is drawn, or would be if it were not hidden, or if the view had this mode. */
export function selectedChannel(workbench: Workbench, mode = selectedIn(workbench).drawn.mode): Channel {
  const { viewer, selection } = workbench;
  const { view, drawn, layer, scan } = selectedIn(workbench);
  const components = componentsOf(layer, scan);
  const place = Math.min(selection.channel, components.length - 1);
  const shown = drawn.channels.find(
    (channel) => channel.layer === selection.layer && channel.component === components[place],
  );
  if (shown && mode === drawn.mode) return shown;
  const channels = layer.channels?.map((channel) => ({ ...channel, visible: true }));
  const visible = { ...layer, visible: true, channels };
  return channelsOf(visible, selection.layer, view, mode, viewer.library.scanOf)[place];
}
