// The units of the tables that are not models: starting configurations and diffraction data.
import { describe, expect, test } from 'vitest';
import { readPatterns } from '#src/formats/patterns.js';
import { run } from '#src/index.js';
import { readConfigurations } from '#src/initial/configurations.js';
import { resolved, scratchFile, simulation } from '../support/diffraction.js';
import { expectClose } from '../support/physics.js';

const [Å, fs] = [1 / 0.529177210903, 41.341373335182];

describe('starting configurations', () => {
  const read = (text, units = {}) =>
    readConfigurations(
      { file: scratchFile('starts.csv', text), ...units },
      { coordinates: ['x'], mass: [10] },
    );

  test.each([
    ['x (Å),v_x (Å/fs)\n1,2\n', {}],
    ['# positions in angstrom, velocities in angstrom/fs\nx,v_x\n1,2\n', {}],
    ['name,x / nm,v_x [A/ps]\nfirst,0.1,2000\n', {}],
    ['x,v_x\n1,2\n', { lengthUnit: 'Å', velocityUnit: 'angstrom/fs' }],
  ])('%j with %j', (text, units) => {
    const { positions, momenta, warnings } = read(text, units);
    expectClose([positions, momenta], [Å, (20 * Å) / fs], 1e-9);
    expect(warnings).toEqual([]);
  });

  test('a unit that is in doubt is named', () => {
    expect(read('x (Å),p_x\n1,2\n').warnings.join()).toMatch('momenta were read in atomic units');
    expect(read('x (Å),p_x (au)\n1,2\n').warnings).toEqual([]);
    expect(() => read('x,p_x (amu Å/fs)\n1,2\n')).toThrow('momenta must be in atomic units');
    expect(() => read('x (furlong)\n1\n')).toThrow('Give initial.configurations.lengthUnit');
  });

  test("a job's key reaches the table, and wins with a warning", async () => {
    const configurations = { file: scratchFile('starts.csv', '# in bohr\nx\n1\n'), lengthUnit: 'Å' };
    const model = { coordinates: ['x'], mass: 1, potential: [[0]] };
    const job = {
      model,
      method: 'classical',
      initial: { configurations },
      timestep: 1,
      until: { time: 1 },
      trajectories: 1,
      observe: ['position'],
    };
    const { points, warnings } = await run(job, { backend: 'cpu' });
    expectClose(points[0].observables.position.mean, Å, 1e-9);
    expect(warnings.join()).toMatch('in bohr, but initial.configurations.lengthUnit is Å');
  });
});

describe('diffraction data', () => {
  async function read(head, keys = {}) {
    const rows = [10, 20, 30, 40, 50].map((q) => `${q},1,0.1\n`).join('');
    const data = {
      file: scratchFile('data.csv', `${head},C200,sigma200\n${rows}`),
      dividedByBackground: true,
      ...keys,
    };
    const { retrieval, warnings } = await resolved({
      ...simulation({ rows: [200] }),
      simulate: undefined,
      data,
    });
    return { first: retrieval.data.q[0], warnings };
  }

  test.each([
    ['q', {}, 10],
    ['q (1/A)', {}, 10],
    ['q_nm-1', {}, 1],
    ['q/nm', {}, 1],
    ['# q in inverse nanometres, C in a.u.\nq', {}, 1],
    ['# pumped at 266 nm\nq', {}, 10],
    ['q', { qUnit: 'nm^-1' }, 1],
    ['# q in 1/nm\nq', { qUnit: 'nm^-1', qScale: 2 }, 2],
  ])('%j with %j', async (head, keys, first) =>
    expect(await read(head, keys)).toEqual({ first, warnings: [] }),
  );

  test('a key that contradicts the file warns, and so does a scale that is taken for the change of unit', async () => {
    expect((await read('q (nm^-1)', { qUnit: 'Å^-1' })).warnings.join()).toMatch('but data.qUnit');
    const scaled = await read('# q in 1/nm\nq', { qScale: 0.1 });
    expect([scaled.first, scaled.warnings.join()]).toEqual([1, expect.stringContaining('give data.qUnit')]);
  });

  test('times and angles need a unit, from anywhere', () => {
    const patterns = (title) =>
      readPatterns(scratchFile('p.csv', `${title}time,q,angle,intensity,sigma\n500,1,90,1,1\n`));
    expect(patterns('# delays in fs, angles in degrees\n')).toMatchObject({
      times: [0.5],
      readings: [[[{ at: Math.PI / 2 }]]],
    });
    expect(() => patterns('')).toThrow('names no unit for its time. Give data.timeUnit');
  });
});
