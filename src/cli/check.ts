import type { Command } from 'commander';
import type { Log } from '../log.js';
import { defaultSite, layoutOf } from '../source/layout.js';
import { addSiteSettings, type SiteSettings } from './options.js';

interface CheckOptions extends SiteSettings {
  gold?: string;
  update?: boolean;
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('check a whole site before it is deployed')
    .argument('[site]', 'the site (default: this folder if it is one, else the demo)')
    .option('--gold <dir>', 'compare each page with the one saved in this folder')
    .option('--update', 'save the pages that are new or differ')
    .addHelpText('after', '\nExample:\n  trifold check my-site --gold my-site/gold --update')
    .action(check);
  addSiteSettings(command);
}

async function check(folder: string | undefined, options: CheckOptions, command: Command): Promise<void> {
  const { gold, update = false, cacheDir } = options;
  if (update && gold === undefined) command.error('error: --update needs --gold');
  // Loaded here, so that the other commands start quickly.
  const [{ Site }, { Check }, { Gold }, { ConsoleReport }] = await Promise.all([
    import('../render/site.js'),
    import('../check/check.js'),
    import('../check/gold.js'),
    import('./check-report.js'),
  ]);
  const report = new ConsoleReport(gold !== undefined);
  const warn = (fields: { file?: string; line?: number; deckBytes?: number }, cause: string): void => {
    // The check reports an oversized deck itself, as an error.
    if (!fields.deckBytes) report.warning({ file: fields.file, line: fields.line, cause });
  };
  const error = ({ file, line }: { file?: string; line?: number }, cause: string): void => {
    report.problem({ file, line, cause });
  };
  const log: Log = { debug: () => undefined, info: () => undefined, warn, error };
  const site = new Site({ layout: layoutOf(folder ?? defaultSite()), log, cacheDir, limits: options });

  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      interruption.abort();
      void site.close();
    });
  }
  try {
    await new Check(
      site,
      report,
      interruption.signal,
      gold === undefined ? undefined : new Gold(gold, update),
    ).run();
  } finally {
    await site.close();
  }
  if (!report.finish()) process.exitCode = 1;
}
