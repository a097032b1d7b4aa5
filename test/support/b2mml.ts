/** B2MML as plain text, and a stand-in for an MES. Neither uses the product's code. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const tag = (name, ...content) =>
  `<${name}>${content.flat().join('')}</${name.split(' ')[0]}>`;

export function message(verb, noun, content, id?) {
  const area = [
    tag('Sender', tag('LogicalID', 'mes')),
    tag('CreationDateTime', '2026-03-02T05:00:00Z'),
    id ? tag('BODID', id) : '',
  ];
  return tag(
    `${verb}${noun} xmlns="http://www.mesa.org/xml/B2MML" releaseID="1"`,
    tag('ApplicationArea', area),
    tag('DataArea', tag(verb), tag(noun, content)),
  );
}

export const material = (definition, quantity, lot?) =>
  tag(
    'MaterialRequirement',
    tag('ID', 1),
    tag('MaterialDefinitionID', definition),
    lot ? tag('MaterialLotID', lot) : tag('MaterialUse', 'Produced'),
    tag('Quantity', tag('QuantityString', quantity)),
  );

export const jobOrder = (id, ...content) => tag('JobOrder', tag('ID', id), ...content);

export const jobList = (verb, orders, id?) =>
  message(verb, 'JobList', [tag('ID', 'list'), orders].flat(), id);

export const operationsRequest = (id, ...content) =>
  tag(
    'OperationsRequest',
    tag('ID', id),
    tag(
      'SegmentRequirement',
      tag('ID', 1),
      tag('ProcessSegmentID'),
      tag('OperationsDefinitionID'),
      tag('OperationsSegmentID'),
      ...content,
    ),
  );

export const valuesIn = (xml, name) =>
  [...xml.matchAll(new RegExp(`<${name}(?: [^>]*)?>([^<]*)<`, 'g'))].map(([, value]) => value);

export async function post(url, body, headers = {}) {
  const response = await fetch(url, { method: 'POST', body, headers });
  const xml = await response.text();
  return {
    xml,
    status: response.status,
    headers: response.headers,
    root: /<(\w+) xmlns/.exec(xml)?.[1],
    /** Such as `J1 Accepted`. */
    verdicts: [...xml.matchAll(/actionCode="(\w+)">([^<]*)/g)].map(
      ([, code, id]) => `${id} ${code}`,
    ),
    values: (name) => valuesIn(xml, name),
  };
}

/** It keeps what it is sent. `answer` gives a body, or `{ status, headers, body }`. */
export async function standInMes(answer = () => '') {
  const received = [];
  const server = createServer(async (request, response) => {
    const xml = await text(request).catch(() => '');
    const given = answer(xml, received.length);
    const { status = 200, headers, body } = typeof given === 'string' ? { body: given } : given;
    received.push({
      xml,
      status,
      isPage: body?.startsWith('<html'),
      millis: performance.now(),
      authorization: request.headers.authorization,
    });
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const leave = () => server.close().closeAllConnections();
  onTestFinished(leave);
  return {
    url: `http://127.0.0.1:${port}/in`,
    received,
    leave,
    comeBack: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    /** Those that it has taken, such as `J1 Running`. */
    reports: () =>
      received
        .filter(
          ({ status, isPage, xml }) =>
            status === 200 && !isPage && xml.includes('<ProcessJobResponse'),
        )
        .map(({ xml }) => `${valuesIn(xml, 'JobOrderID')} ${valuesIn(xml, 'JobState')}`),
  };
}
