import { toPage, type Page } from '../../render/page.js';
import { FORMATS } from '../../config/formats.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import type { OpenStreams } from './open-streams.js';
import type { Renderer } from './renderer.js';
import type { Plan } from '../plan.js';
import { buildDataLinks } from './render-settings.js';
import type { Services } from './services.js';

/** Writes a plan's items as JSON or CSV, without running a stylesheet. */
export async function renderDataPage(
  { scheduler, mount }: Services,
  renderer: Renderer,
  streams: OpenStreams,
  plan: Plan,
  dependencies: Dependencies,
): Promise<Page> {
  const job = await renderer.buildDataJob(plan, dependencies);
  const { mediaType } = FORMATS[plan.format ?? 'json'];
  const makePage = (body: Uint8Array): Page => ({
    singleUse: dependencies.singleUse,
    ...toPage({ mediaType, charset: 'UTF-8', body }),
  });
  if (plan.format === 'json') {
    const settings = {
      links: buildDataLinks(plan, mount),
      linesPerPage: plan.config.profiles.PC.LinesPerPage,
    };
    return makePage(await scheduler.run('json', { ...job, ...settings }, dependencies));
  }

  const first = await scheduler.run('csv', { ...job, from: 0 }, dependencies);
  const page = makePage(first.bytes);
  if (first.next === undefined) return page;
  // A streamed CSV must not be cached, because its generator keeps the whole catalog in memory.
  dependencies.singleUse = true;
  async function* pieces(): AsyncGenerator<Uint8Array> {
    let piece = first;
    yield piece.bytes;
    while (piece.next !== undefined) {
      piece = await scheduler.run('csv', { ...job, from: piece.next }, new Dependencies());
      yield piece.bytes;
    }
  }
  return { ...page, pieces: (isWaiting) => streams.open(pieces(), isWaiting) };
}
