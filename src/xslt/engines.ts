import type { Engine, EngineName } from './engine.js';
import * as own from './one/engine.js';

/** SaxonJS takes a while to load, and many sites never need it. */
export async function engineNamed(name: EngineName): Promise<Engine> {
  return name === 'own' ? own : import('./saxon/engine.js');
}
