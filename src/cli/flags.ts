// The flags that several commands share, as main.ts parses them.
import type { Shard } from '../ensemble/shard.js';
import type { BackendName } from '../job/backends.js';

export interface CommonFlags {
  set?: string[];
  json?: boolean;
  threads?: number;
  batchSize?: number;
}

export interface FolderFlags {
  out?: string;
  force?: boolean;
  resume?: boolean;
  shard?: Shard;
  checkpointEvery?: number;
}

export interface RunFlags extends CommonFlags, FolderFlags {
  backend: BackendName;
}
