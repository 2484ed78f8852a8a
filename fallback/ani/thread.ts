import { Piscina } from 'piscina';
import type { Member, Prediction, Request } from '../../src/engines/ani/model.js';
import { predict } from './predict.js';

/** A thread is given the members once, when it starts. */
export default function predictSlice([member, requests]: [number, Request[]]): Prediction[] {
  return predict((Piscina.workerData as Member[])[member], requests);
}
