import * as own from '../xslt/engine/transform.js';
import type { Engine, EngineName } from '../xslt/job.js';

/** SaxonJS takes a while to load, and many sites never need it. */
export async function engineNamed(name: EngineName): Promise<Engine> {
  return name === 'own' ? own : import('../saxon/engine.js');
}
