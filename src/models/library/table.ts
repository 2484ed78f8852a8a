// Every built-in model, by the name that a job gives it. To add one, write a `BuiltInModel` and list it here.
import { InputError, unknownName } from '../../errors.js';
import { ananth1, ananth2 } from './ananth.js';
import type { AnyBuiltIn } from '../built-in.js';
import { darlingHollowayElbow, gatesHollowayElbow } from './elbows.js';
import { andersonHaldane, erpenbeckThoss, ouyang1, scattering1d } from './metals.js';
import { shinMetiu } from './shin-metiu.js';
import { free, harmonic, logistic, morse } from './single-surface.js';
import { subotnik2d, subotnikS, subotnikW, subotnikX, subotnikZ } from './subotnik.js';
import { superexchange } from './superexchange.js';
import { bosonBath, fmo, spinBoson } from './system-bath.js';
import { tully1, tully2, tully3 } from './tully.js';
import { pyrazine, vibronic } from './vibronic.js';
import { doubleWell, miaoSubotnik, threeStateMorse } from './wells.js';

export const MODELS: Readonly<Record<string, AnyBuiltIn>> = {
  tully1,
  tully2,
  tully3,
  superexchange,
  'subotnik-x': subotnikX,
  'subotnik-s': subotnikS,
  'subotnik-w': subotnikW,
  'subotnik-z': subotnikZ,
  'subotnik-2d': subotnik2d,
  ananth1,
  ananth2,
  'double-well': doubleWell,
  'three-state-morse': threeStateMorse,
  'shin-metiu': shinMetiu,
  vibronic,
  pyrazine,
  'spin-boson': spinBoson,
  fmo,
  'boson-bath': bosonBath,
  'miao-subotnik': miaoSubotnik,
  'erpenbeck-thoss': erpenbeckThoss,
  'anderson-haldane': andersonHaldane,
  ouyang1,
  'scattering-1d': scattering1d,
  'gates-holloway-elbow': gatesHollowayElbow,
  'darling-holloway-elbow': darlingHollowayElbow,
  free,
  harmonic,
  morse,
  logistic,
};

export function builtInModel(name: string): AnyBuiltIn {
  if (!Object.hasOwn(MODELS, name)) throw new InputError(unknownName('model', name, Object.keys(MODELS)));
  return MODELS[name];
}
