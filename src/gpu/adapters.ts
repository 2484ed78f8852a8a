import { existsSync, readFileSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { silencer } from './quiet.js';

/** From the most preferred to the least. */
const KINDS = ['hardware', 'llvmpipe', 'software'] as const;

export interface Adapter {
  name: string;
  kind: (typeof KINDS)[number];
  /** Asks for the adapter anew, since each request yields one device only. */
  requestDevice(): Promise<GPUDevice>;
}

export interface Survey {
  /** Best first. */
  adapters: Adapter[];
  chosen?: Adapter;
  /** Why none is chosen. */
  problem?: string;
}

/** Dawn opens libEGL.so, a link that only the development package has. */
const INSTALL_ADVICE =
  "Install your graphics card's Vulkan driver or, without a card, Mesa's llvmpipe. " +
  'On Debian and Ubuntu: apt-get install libegl-dev libgles2 libgl1-mesa-dri';

/** Dawn's options for each way to an adapter: the platform's own API, and OpenGL ES, which reaches llvmpipe. */
const ROUTES = [[], ['backend=opengles']];

function describe(info: GPUAdapterInfo): Pick<Adapter, 'name' | 'kind'> {
  const name = `${info.device.replaceAll('-', ' ').trim()} (${info.description})`;
  // Mesa's software adapters do not call themselves fallbacks, so they are known by name.
  if (/llvmpipe/i.test(name)) return { name, kind: 'llvmpipe' };
  const software = info.isFallbackAdapter || /swiftshader|softpipe|basic render/i.test(name);
  return { name, kind: software ? 'software' : 'hardware' };
}

/** Mesa reads its settings from the environment when it loads. The user's own values stand. */
function configureMesa(): void {
  // Otherwise it wants a display.
  process.env.EGL_PLATFORM ??= 'surfaceless';
  // llvmpipe stops at 256-bit vectors unless it is told. See docs/performance.md.
  const cpu = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
  if (/\bavx512vl\b/.test(cpu)) process.env.LP_NATIVE_VECTOR_WIDTH ??= '512';
}

async function findAdapters(): Promise<Adapter[]> {
  if (process.platform === 'linux') configureMesa();
  const { create } = await import('webgpu');
  const quietly = await silencer();
  const adapters: Adapter[] = [];
  for (const route of ROUTES) {
    // `request` holds this for the life of the process: a device whose instance is collected aborts Node.
    const gpu = quietly(() => create(route));
    const request = async (): Promise<GPUAdapter | null> =>
      quietly(() =>
        gpu.requestAdapter({ featureLevel: 'compatibility', powerPreference: 'high-performance' }),
      );
    const found = await request().catch(() => null);
    if (!found) continue;
    const { name, kind } = describe(found.info);
    const requestDevice = async (): Promise<GPUDevice> => {
      const adapter = await request();
      if (!adapter) throw new Error(`the adapter ${name} is no longer there`);
      return quietly(() => adapter.requestDevice());
    };
    if (adapters.some((adapter) => adapter.name === name)) continue;
    // Newer systems offer llvmpipe through Vulkan too. The later route, OpenGL ES, is the one that we test.
    adapters.splice(kind === 'llvmpipe' ? 0 : adapters.length, 0, { name, kind, requestDevice });
  }
  return adapters.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

let found: Promise<Adapter[]> | undefined;

/** The adapters present. The best is chosen, or the best whose name contains `HOPSWARM_ADAPTER`. */
export async function surveyAdapters(): Promise<Survey> {
  let adapters: Adapter[];
  try {
    adapters = await (found ??= findAdapters());
  } catch (error) {
    const reason = messageOf(error).split('\n')[0];
    return {
      adapters: [],
      problem: `Dawn could not be loaded (${reason}). Reinstall the npm package "webgpu"; on Linux it needs glibc 2.34.`,
    };
  }
  const wanted = process.env.HOPSWARM_ADAPTER ?? '';
  const chosen = adapters.find(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  if (chosen) return { adapters, chosen };
  if (adapters.length === 0) return { adapters, problem: `No WebGPU adapter was found. ${INSTALL_ADVICE}` };
  const names = adapters.map(({ name }) => name).join('; ');
  return {
    adapters,
    problem: `No adapter's name contains HOPSWARM_ADAPTER, "${wanted}". Present: ${names}.`,
  };
}
