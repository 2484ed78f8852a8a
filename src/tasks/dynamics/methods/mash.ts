import { real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Part } from '../kernel/assemble.js';
import type { System } from '../system.js';
import { checkSeveralStates, hopPart, splitPart } from './hopping.js';
import type { Method, MethodContext } from './method.js';

export interface MashOptions {
  name: 'mash';
}

export interface MultistateMashOptions {
  name: 'multistate-mash';
  /** The amplitudes start anywhere that the chosen state leads, or with fixed sizes. */
  sampling: 'sphere' | 'focused';
}

function overtaking(system: System, own: Part): Method {
  const hops = hopPart({ rescale: 'coupling', frustrated: 'reverse' });
  return {
    parts: [splitPart(system), hops, { files: ['overtaking'] }, own],
    abilities: ['activeState', 'hops'],
    hasAmplitudes: true,
    isRandom: true,
  };
}

export function mash(_: MashOptions, { system, start, seesCoherences }: MethodContext): Method {
  if (system.states !== 2) {
    throw new InputError(
      `method: mash is defined for two states, and the model has ${system.states}.` +
        (system.states > 2 ? ' Use multistate-mash.' : ''),
    );
  }
  const weighted = start === 'diabatic' || seesCoherences;
  const columns = weighted ? [real('weight'), real('coherenceWeight')] : [];
  return overtaking(system, { flags: { WEIGHTED: weighted }, files: ['mash'], columns });
}

export function multistateMash({ sampling }: MultistateMashOptions, { system }: MethodContext): Method {
  checkSeveralStates('multistate-mash', system);
  let harmonicNumber = 0;
  for (let n = 1; n <= system.states; n++) harmonicNumber += 1 / n;
  return overtaking(system, {
    flags: { FOCUSED: sampling === 'focused' },
    files: ['mapping', 'multistate-mash'],
    reals: { mappingScale: (system.states - 1) / (harmonicNumber - 1) },
  });
}
