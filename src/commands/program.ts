import { Command } from 'commander';
import { readVersion } from '../common/package.js';
import { addBuild } from './build.js';
import { addCheck } from './check.js';
import { addClassify } from './classify.js';
import { addInit } from './init.js';
import { addRender } from './render.js';
import { addServe } from './serve.js';
import { addView } from './view.js';

const DESCRIPTION =
  'Trifold is a web server that turns XML into pages with XSLT. ' +
  'It serves one XML catalog, at one URL, as HTML to PCs and handhelds and as WML to WAP phones.';

const FIRST_STEPS = `
If you have:
  an XML catalog, and no stylesheet     trifold serve wines.xml
  a site that relied on browser XSLT    trifold serve /var/www/html
  a server that sends XML               trifold serve my-xsl --upstream URL
  nothing yet                           trifold init my-site`;

/** Defines the commands and their flags. docs/reference/commands.md is generated from this. */
export function createProgram(): Command {
  const program = new Command('trifold')
    .description(DESCRIPTION)
    .version(readVersion('trifold'))
    .showHelpAfterError('Add --help for usage.')
    .addHelpText('after', FIRST_STEPS)
    .exitOverride();
  for (const add of [addServe, addBuild, addCheck, addRender, addInit, addView, addClassify]) add(program);

  // Registered only for the help text. launch.ts runs xsltproc, because Commander cannot parse its arguments.
  program.command('xsltproc').description("transform files, with xsltproc's arguments");
  return program;
}
