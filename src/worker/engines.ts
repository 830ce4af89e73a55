import type { Transformation, Transformed } from '../xslt/job.js';
import * as own from './programs.js';
import type { EngineName, Stylesheet } from './stylesheet.js';

export interface Engine {
  transform(stylesheet: Stylesheet, job: Transformation): Transformed;
}

/** SaxonJS takes a while to load, and many sites never need it. */
export async function engineNamed(name: EngineName): Promise<Engine> {
  return name === 'own' ? own : import('../saxon/engine.js');
}
