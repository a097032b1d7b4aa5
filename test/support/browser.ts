import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { installed } from './installed.ts';

/** Opens a file in the system's Chromium, and notes every request and error of the page. */
export async function openPage(context, file) {
  const executablePath = installed(
    context,
    ['chromium', 'chromium-browser', 'google-chrome'],
    'chromium',
  );
  const browser = await chromium.launch({ executablePath });
  context.onTestFinished(() => browser.close());

  const page = await browser.newPage();
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(pathToFileURL(file).href);
  return { page, requests, errors };
}
