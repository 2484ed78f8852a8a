import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';

export default function build() {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], {
    stdio: 'inherit',
  });
}
