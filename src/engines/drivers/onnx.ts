// A network in the ONNX format, which must give its own gradients. The runtime is an optional peer dependency.
import { readFileSync } from 'node:fs';
import { InputError, messageOf, unknownName } from '../../errors.js';
import { times } from '../../numerics/numbers.js';
import { requireAtoms, type Calculator, type Driver, type EngineSystem } from '../driver.js';
import { unseenElectronWarnings } from '../electrons.js';
import { batchCalculator, type EngineReply } from '../protocol.js';
import type { Query } from '../provider.js';

export interface OnnxOptions {
  name: 'onnx';
  file: string;
  /** The network's names for each. */
  inputs: { position: string; atomicNumbers?: string; charge?: string; multiplicity?: string; cell?: string };
  outputs: { energies: string; gradients?: string; forces?: string; couplings?: string };
  /** The network's units, in atomic units. */
  length: number;
  energy: number;
}

// The little of the runtime that is used, so that hopswarm compiles without it.

interface OutputTensor {
  data: ArrayLike<number>;
  type: string;
  dims: number[];
}

interface Session {
  inputMetadata: { name: string; type: string; shape: (number | string)[] }[];
  outputNames: string[];
  run(feeds: Record<string, unknown>): Promise<Record<string, OutputTensor>>;
  release(): Promise<void>;
}

interface Runtime {
  env: { wasm: { numThreads: number } };
  Tensor: new (type: string, data: number[], shape: number[]) => unknown;
  InferenceSession: { create(model: Uint8Array): Promise<Session> };
}

const RUNTIME = 'onnxruntime-web';

async function loadRuntime(): Promise<Runtime> {
  process.env.ORT_DISABLE_TELEMETRY = '1';
  const runtime = (await import(RUNTIME).catch((error: unknown) => {
    throw new InputError(`model.engine: onnx needs a package: npm install ${RUNTIME} (${messageOf(error)})`);
  })) as Runtime;
  // Its threads would outlive the run.
  runtime.env.wasm.numThreads = 1;
  return runtime;
}

function checkNames({ file, inputs, outputs }: OnnxOptions, session: Session): void {
  const known = { input: session.inputMetadata.map(({ name }) => name), output: session.outputNames };
  for (const [kind, names] of [
    ['input', inputs],
    ['output', outputs],
  ] as const) {
    const unknown = Object.values<string | undefined>(names).find(
      (name) => name && !known[kind].includes(name),
    );
    if (unknown) throw new InputError(`${file}: ${unknownName(kind, unknown, known[kind])}`);
  }
  const unfed = known.input.find((name) => !Object.values(inputs).includes(name));
  if (unfed) throw new InputError(`${file}: nothing is given for its input ${JSON.stringify(unfed)}`);
}

/** What is wrong with an output that should have `count` numbers for each of `rows` geometries, if anything. */
function outputFault(
  { data, type, dims }: OutputTensor,
  rows: number,
  states: number,
  count: number,
): string | undefined {
  if (type !== 'float32' && type !== 'float64') return `is ${type}, not float32 or float64`;
  // The right count of numbers in another order would give each state the forces of others.
  if (dims[0] % rows > 0 || (states > 1 && dims.length > 2 && dims[1] !== states))
    return `has the shape [${dims.join(', ')}], which must begin [batch, states], here [${rows}, ${states}]`;
  if (data.length !== rows * count) return `has ${data.length / rows} numbers for a geometry, not ${count}`;
  return undefined;
}

async function calculatorOf(
  options: OnnxOptions,
  { states, atoms, cell }: EngineSystem,
): Promise<Calculator> {
  const { file, inputs, outputs, length, energy } = options;
  const { Tensor, InferenceSession } = await loadRuntime();
  const refuse = (error: unknown): never => {
    throw new InputError(`${file}: ${messageOf(error)}`);
  };
  const session = await Promise.resolve(file)
    .then((path) => InferenceSession.create(readFileSync(path)))
    .catch(refuse);
  checkNames(options, session);
  const input = (wanted: string): Session['inputMetadata'][0] =>
    session.inputMetadata.find(({ name }) => name === wanted)!;
  const { type, shape } = input(inputs.position);

  const run = async (queries: readonly Query[]): Promise<EngineReply[]> => {
    const [rows, size] = [queries.length, queries[0].position.length];
    const positions = queries.flatMap(({ position }) => position.map((x) => x / length));
    const feeds = {
      [inputs.position]: new Tensor(type, positions, shape.length === 3 ? [rows, size / 3, 3] : [rows, size]),
    };
    const feed = (name: string | undefined, values: number[] = [], dimensions: number[]): void => {
      if (!name) return;
      const all = queries.flatMap(() => values);
      feeds[name] = new Tensor(input(name).type, all, [rows, ...dimensions]);
    };
    feed(inputs.atomicNumbers, atoms?.atomicNumbers, [size / 3]);
    for (const key of ['charge', 'multiplicity'] as const) {
      const name = inputs[key];
      if (name) feed(name, [atoms![key]], input(name).shape.length === 2 ? [1] : []);
    }
    const vectors = cell?.vectors ?? [];
    feed(
      inputs.cell,
      vectors.flat().map((x) => x / length),
      [vectors.length, vectors.length],
    );
    const results = await session.run(feeds).catch(refuse);
    const output = (name: string, count: number, unit: number): number[][] => {
      const fault = outputFault(results[name], rows, states, count);
      if (fault) refuse(`${name} ${fault}`);
      const { data } = results[name];
      return times(rows, (row) => times(count, (k) => unit * data[row * count + k]));
    };
    const energies = output(outputs.energies, states, energy);
    const slopes = output(
      outputs.forces ?? outputs.gradients!,
      states * size,
      ((outputs.forces ? -1 : 1) * energy) / length,
    );
    const couplings = outputs.couplings ? output(outputs.couplings, states ** 2 * size, 1 / length) : [];
    return times(rows, (row) => ({
      energies: energies[row],
      gradients: times(states, (state) => slopes[row].slice(state * size, (state + 1) * size)),
      couplings: couplings[row],
    }));
  };
  const oneByOne = async (queries: readonly Query[]): Promise<EngineReply[]> => {
    const replies = [];
    for (const query of queries) replies.push(...(await run([query])));
    return replies;
  };
  return { ...batchCalculator(states, shape[0] === 1 ? oneByOne : run), close: () => session.release() };
}

export function onnxDriver(options: OnnxOptions, system: EngineSystem): Driver {
  const { inputs } = options;
  for (const key of ['atomicNumbers', 'charge', 'multiplicity'] as const)
    if (inputs[key]) requireAtoms(`inputs.${key}`, system);
  if (inputs.cell && !system.cell?.periodic.every(Boolean))
    throw new InputError(
      "inputs.cell needs a cell that is periodic along all its vectors, from the job or the molecule's file",
    );
  return {
    label: 'onnx',
    gives: options.outputs.couplings ? ['couplings'] : [],
    cores: 1,
    periodicity: inputs.cell ? 'told' : 'own',
    warnings: system.atoms && !system.isClassicalPart ? unseenElectronWarnings(system.atoms, inputs) : [],
    isCheap: true,
    open: () => calculatorOf(options, system),
  };
}
