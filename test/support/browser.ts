import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { installed } from './installed.ts';

export const openPage = (context, file) => openUrl(context, pathToFileURL(file).href);

/** In the system's Chromium. It notes every request and error of the page. */
export async function openUrl(context, url) {
  const executablePath = installed(
    context,
    ['chromium', 'chromium-browser', 'google-chrome'],
    'chromium',
  );
  const browser = await chromium.launch({ executablePath });
  context.onTestFinished(() => browser.close());

  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('dialog', (dialog) => errors.push(`a dialog: ${dialog.message()}`));
  await page.goto(url);
  return { page, requests, errors };
}
