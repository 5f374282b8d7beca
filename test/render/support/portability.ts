import { parseWgsl, validate } from 'naga-wasm';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';

/** What WGSL promises, and all that Safari allows. */
const PRIVATE_BYTES = 8192;

function privateBytesOf(code: string): number {
  const variables = [...code.matchAll(/var<private> (.+);/g)].map(([, variable]) => variable);
  if (variables.length === 0) return 0;
  // The reflection cannot parse every function, and knows no size of a bool.
  const types = (code.match(/struct \w+ \{[^}]*\}|const \w+ = \d+u;/g) ?? [])
    .join('\n')
    .replaceAll(': bool', ': u32');
  const { structs } = new WgslReflect(`${types} struct All { ${variables.join()} }`);
  return structs.find(({ name }) => name === 'All').size;
}

/** Dawn accepts more than other browsers do. This makes the device refuse what Firefox's compiler or Safari would. */
export function refuseUnportableShaders(device: GPUDevice): GPUDevice {
  const create = device.createShaderModule.bind(device);
  device.createShaderModule = (descriptor) => {
    const module = parseWgsl(descriptor.code);
    try {
      validate(module).free();
    } catch (error) {
      throw new Error(error.formatted, { cause: error });
    } finally {
      module.free();
    }
    const bytes = privateBytesOf(descriptor.code);
    if (!(bytes <= PRIVATE_BYTES)) throw new Error(`The shader has ${bytes} bytes of private variables.`);
    return create(descriptor);
  };
  return device;
}
