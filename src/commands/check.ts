import type { Command } from 'commander';
import { defaultSite, detectLayout } from '../sources/files/layout.js';
import { addPublishingSettings, SITE_HELP, type PublishingSettings } from './options.js';

interface CheckOptions extends PublishingSettings {
  gold?: string;
  update?: boolean;
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('render a whole site and report its mistakes')
    .argument('[site]', SITE_HELP)
    .option('--gold <dir>', 'compare each page with the one saved in this folder')
    .option('--update', 'save the pages that are new or differ')
    .addHelpText('after', '\nExample:\n  trifold check my-site --gold my-site/gold --update')
    .action(check);
  addPublishingSettings(command);
}

async function check(folder: string | undefined, options: CheckOptions, command: Command): Promise<void> {
  const { gold, update = false } = options;
  if (update && gold === undefined) command.error('error: --update needs --gold');
  // These modules are imported on demand, so that the other commands start quickly.
  const [{ openSite }, { Check }, { Gold }, { CheckReport }] = await Promise.all([
    import('./open-site.js'),
    import('./check/check.js'),
    import('./check/gold.js'),
    import('./check/report.js'),
  ]);
  const layout = detectLayout(folder ?? defaultSite(), options);
  const report = new CheckReport(layout, gold !== undefined);
  const site = openSite(options, { layout, log: report.asLog() });

  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      interruption.abort();
      void site.close();
    });
  }
  const saved = gold === undefined ? undefined : new Gold(gold, update);
  await new Check(site, report, interruption.signal, saved).run().finally(() => site.close());
  if (!report.finish()) process.exitCode = 1;
}
