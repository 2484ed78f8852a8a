// A user's own function as a density. It cannot be sent to a thread, so the run stays on the caller's.
import type { LogDensity } from '../../../src/models/sampling/target.js';

export function createDensity({ logDensity }: { logDensity: LogDensity }): LogDensity {
  return logDensity;
}
