// The process that main.js starts. It runs the benchmark that is named or, without a name, lists the adapters.
import { surveyAdapters } from '../dist/src/gpu/adapters.js';
import { closePeers } from './peers.js';

const [name] = process.argv.slice(2);
if (name) {
  const { default: table } = await import(`./${name}.js`);
  try {
    console.log(`${await table()}\n\n(${process.uptime().toFixed(0)} s)`);
  } finally {
    closePeers();
  }
} else {
  console.log(JSON.stringify((await surveyAdapters()).adapters));
}
