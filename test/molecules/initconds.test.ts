import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '#src/errors.js';
import { parseInitconds } from '#src/formats/initconds.js';
import { readStructures } from '#src/formats/structures.js';
import { decodeText } from '#src/formats/text.js';
import { run } from '#src/index.js';
import { selectedSamples, selectedStates } from '#src/initial/selection.js';
import { checked } from '#src/job/keys/fields.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { cartesianPosition, cartesianVelocity } from '#src/models/molecule.js';
import { initialDistribution } from '#src/tasks/dynamics/distribution.js';
import { initialSchema } from '#src/tasks/dynamics/keys/initial.js';
import { initconds, kineticEnergy, TRIATOMIC } from '../support/initconds.js';
import { RESAVED, written } from '../support/molecules.js';
import { expectClose } from '../support/physics.js';

const [SINGLETS, TRIPLETS, COUPLED] = [{}, { multiplicity: 3 }, { spinOrbit: true }].map((keys) =>
  readLvcModel({ ...TRIATOMIC, ...keys }),
);
const { molecule } = SINGLETS;
const MCH = { repr: 'MCH', counts: [3, 0, 3] };

function sampleAt(position, momentum, selected = undefined) {
  const velocities = cartesianVelocity(molecule)(momentum);
  return { geometry: cartesianPosition(molecule, position), velocities, selected };
}

/** Sample n is at q7 = n. Each has the states that are given for it. */
function excited(selections, header: object = MCH) {
  const samples = selections.map((selected, n) => sampleAt([n, 0, 0], [0.5, 0, -1], selected));
  return initconds(molecule, samples, header);
}

function start(text, model, state = undefined) {
  const initial = checked(initialSchema, { configurations: { file: written('initconds', text) }, state });
  const job = { initial, method: { name: 'fssh' } };
  const { nuclei, mixture } = initialDistribution({ model, states: model.potential.length }, job);
  const samples = nuclei.listed.positions.map(([q]) => Math.round(Math.abs(q)));
  return {
    ...mixture,
    warnings: nuclei.warnings,
    samples,
    configurations: nuclei.listed,
    state: initial.state,
  };
}

describe('the file', () => {
  const TEXT = excited([[2], undefined, [3, 4]]);

  test.each(Object.entries(RESAVED))('is the same with %s', (_, resave) => {
    expect(parseInitconds(decodeText(Buffer.from(resave(TEXT))))).toEqual(parseInitconds(TEXT));
  });

  test('is refused wherever it is cut', () => {
    for (let length = TEXT.trimEnd().length - 1; length > 0; length -= length > TEXT.length - 200 ? 1 : 5)
      expect(() => parseInitconds(TEXT.slice(0, length)), `${length}`).toThrow(InputError);
  });

  test('is refused without any one line of its samples', () => {
    const lines = TEXT.split('\n');
    for (let at = lines.indexOf('Equilibrium'); at < lines.length; at++) {
      if (lines[at]) expect(() => start(lines.toSpliced(at, 1).join('\n'), COUPLED)).toThrow(InputError);
    }
  });

  test('with any word changed is read or refused, and never crashes', () => {
    const words = TEXT.split(/(\s+)/);
    const word = fc.constantFrom('', '0', '-1', '99', '1e999', 'x', '\n', 'States', 'True', 'constructor');
    const model = fc.constantFrom(SINGLETS, COUPLED);
    const place = fc.oneof(fc.nat(60), fc.nat(words.length - 1));
    const property = fc.property(place, word, model, (at, changed, model) => {
      try {
        const { configurations, weights } = start(words.with(at, changed).join(''), model);
        expect(JSON.stringify([configurations, weights])).not.toContain('null');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test.each([
    ['Ninit     3', 'Ninit     4', 'Ninit is 4, and it has 3 samples. It may be cut short'],
    ['Ninit     3', 'Ninit     2', 'Ninit is 2, and it has 3 samples. Correct Ninit'],
    ['Natom     3', 'Natom     4', 'line 9: 3 atoms follow, and Natom is 4'],
    ['MCH', 'None', 'sample 1 lists states, so Repr must be MCH or diag'],
    ['MCH', 'diabatic', 'line 4: Repr must be None, MCH or diag'],
    ['True', 'Yes', 'True or False'],
    [/(Atoms\n)Se/, '$1 S', 'sample 1 has S as atom 0, and the equilibrium Se'],
    [/Se/g, 'Te', 'it has Te as atom 0, and the model Se'],
    [/(\d)\.(\d)/g, '$1,$2', 'decimals with a point'],
    ['3 0 3', '3 0 2', 'a sample lists 12 states, and "States 3 0 2" makes 9'],
    [
      '3 0 3',
      '6 0 2',
      'it was made for 6 singlets and 2 triplets, and the model has 3 singlets and 3 triplets',
    ],
  ])('with %s as %s is refused', (from, to, message) => {
    expect(() => start(TEXT.replace(from, to), COUPLED)).toThrow(message);
  });

  test('may have its energies in eV too, as state-selected sampling writes them', () => {
    expect(parseInitconds(TEXT.replaceAll('a.u.', 'a.u.  0.1 eV'))).toEqual(parseInitconds(TEXT));
  });

  test('gives a molecule its equilibrium', () => {
    const structures = readStructures(written('initconds', TEXT));
    expectClose(
      structures.map(({ geometry }) => geometry),
      [molecule.geometry],
      1e-8,
    );
  });

  test.each(['starts.csv', 'starts.xyz', 'initconds.excited'])('is known under the name %s', (name) => {
    const { state } = checked(initialSchema, { configurations: { file: written(name, TEXT) } });
    expect(state).toEqual({ mch: 'listed' });
  });
});

describe('the nuclei', () => {
  test('come back as the normal coordinates and momenta that they were made from', () => {
    const vector = fc.array(fc.double({ min: -3, max: 3, noNaN: true }), { minLength: 3, maxLength: 3 });
    const property = fc.property(vector, vector, (position, momentum) => {
      const { configurations } = start(initconds(molecule, [sampleAt(position, momentum)]), COUPLED);
      expectClose(configurations.positions, [position], 1e-5);
      expectClose(configurations.momenta, [momentum], 1e-4);
    });
    fc.assert(property, { seed: 2, numRuns: 30 });
  });

  test("have the file's kinetic energy, on the file's state", async () => {
    const sample = sampleAt([0.4, -0.7, 0.2], [1, -0.6, 0.8], [3]);
    const { points, job, warnings } = await run(
      {
        model: TRIATOMIC,
        method: 'fssh',
        initial: { configurations: { file: written('initconds', initconds(molecule, [sample], MCH)) } },
        timestep: 1,
        until: { time: 1 },
        every: 1,
        trajectories: 1,
        observe: ['kineticEnergy', 'adiabaticPopulation'],
      },
      { backend: 'cpu', threads: 1 },
    );
    const { observables } = points[0];
    expect(observables.kineticEnergy.mean[0] / kineticEnergy(molecule, sample.velocities)).toBeCloseTo(1, 4);
    expect(observables.adiabaticPopulation.mean[0]).toEqual([0, 0, 1]);
    expect(job.initial.state).toEqual({ mch: 'listed' });
    expect(warnings).toEqual([expect.stringContaining('spin-orbit couplings are not used')]);
  });

  test('of another isotope get a warning', () => {
    const text = excited([[2]]).replaceAll('15.99491460', '17.99916000');
    expect(start(text, COUPLED).warnings).toEqual([expect.stringContaining('atom 1 a mass of 17.999 u')]);
  });
});

describe('the selected states', () => {
  test('each give a configuration, in the order of the file', () => {
    const selections = fc.array(fc.option(fc.subarray([1, 2, 3, 7, 12]), { nil: undefined }), {
      maxLength: 5,
    });
    const property = fc.property(selections, (others) => {
      const all = [...others, [2]];
      expect(start(excited(all), COUPLED)).toMatchObject({
        basis: 'mch',
        samples: all.flatMap((selected = [], n) => selected.map(() => n)),
        listed: all.flatMap((selected = []) => selected.map((state) => state - 1)),
        warnings: [],
      });
    });
    fc.assert(property, { seed: 3, numRuns: 30 });
  });

  test('are in the basis that the file names, and in no other', () => {
    const diagonal = excited([[5]], { ...MCH, repr: 'diag' });
    expect(start(diagonal, COUPLED)).toMatchObject({
      state: { diagonal: 'listed' },
      basis: 'adiabatic',
      listed: [4],
    });
    expect(() => start(diagonal, COUPLED, { mch: 'listed' })).toThrow('must be {diagonal: listed}');
    expect(() => start(excited([[5]]), COUPLED, { adiabatic: 'listed' })).toThrow('must be {mch: listed}');
    expect(() => start(diagonal, SINGLETS)).toThrow('the model has no spin-orbit coupling');
  });

  test('count within the multiplicity of a model that has only one', () => {
    expect(start(excited([[2, 3]]), SINGLETS)).toMatchObject({ basis: 'adiabatic', listed: [1, 2] });
    expect(start(excited([[4, 8, 12]]), TRIPLETS).listed).toEqual([0, 1, 2]);
    expect(() => start(excited([[2], [8]]), SINGLETS)).toThrow(
      'sample 2 is selected for state 8, T₂(0), and the model has only 3 singlets. To use it, set model.spinOrbit',
    );
    expect(() => start(excited([[2]], { repr: 'MCH', counts: [4] }), SINGLETS)).toThrow(
      'made for 4 singlets',
    );
  });

  test('must be among those that an engine computes', () => {
    const statesOf = (selected) => {
      const { selection } = selectedSamples(parseInitconds(excited([selected])));
      return selectedStates(selection, { mch: 'listed' }, { molecule, states: 2 });
    };
    expect(statesOf([2])).toEqual([1]);
    expect(() => statesOf([3])).toThrow('state 3, S₂, and the model has only 2 singlets');
    expect(() => statesOf([4])).toThrow('state 4, T₁(−1), and the model has only 2 singlets');
  });

  test("need the header's counts unless they are as many as the model's", () => {
    const uncounted = (listed) => excited([[2]], { repr: 'MCH', listed });
    expect(start(uncounted(12), COUPLED).listed).toEqual([1]);
    expect(start(uncounted(3), SINGLETS).listed).toEqual([1]);
    expect(() => start(uncounted(12), SINGLETS)).toThrow('does not say which multiplicities');
  });

  test("give way to the job's own state, with a warning", () => {
    expect(start(excited([[2], [], [8]]), SINGLETS, { diabatic: 1 })).toMatchObject({
      samples: [0, 2],
      weights: [0, 1, 0],
      warnings: [expect.stringContaining('The 1 of its 3 samples that have none are still left out')],
    });
  });

  test('must exist, or the job must name a state for all samples', () => {
    const text = excited([[], []]);
    expect(() => start(text, COUPLED)).toThrow('none of its states is selected');
    expect(start(text, COUPLED, { mch: 1 })).toMatchObject({ samples: [0, 1], warnings: [] });
  });

  test('are not needed: a plain Wigner sample starts on the ground state', () => {
    const text = excited([undefined, undefined], {});
    expect(start(text, COUPLED)).toMatchObject({ samples: [0, 1], state: { adiabatic: 0 }, warnings: [] });
    expect(() => start(text, COUPLED, { mch: 'listed' })).toThrow('an initconds file with selected states');
  });
});

test('with spin-orbit coupling, trajectories start on the MCH states that were selected', async () => {
  const { points, warnings } = await run(
    {
      model: { ...TRIATOMIC, spinOrbit: true },
      method: 'fssh',
      initial: { configurations: { file: written('initconds', excited([[2], [], [2, 3], [8]])) } },
      timestep: 1,
      until: { time: 1 },
      every: 1,
      trajectories: 4,
      observe: ['mchPopulationQuantum'],
    },
    { threads: 1 },
  );
  expectClose(points[0].observables.mchPopulationQuantum.mean[0], [0, 0.5, 0.25, 0, 0.25, 0], 1e-5);
  expect(warnings).toEqual([]);
});
