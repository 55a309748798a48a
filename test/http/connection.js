import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { eventually } from '../support/server.js';

export const TRIANGLE = '[[0,0],[2,0],[0,2]]';

/** A sound body of any size. */
export const padded = (bytes) => TRIANGLE.padEnd(bytes);

export const faulty = (fault) => ({ 'content-type': `text/plain; fault=${fault}` });

export const head = (line, headers = {}) =>
  `${line} HTTP/1.1\r\nhost: test\r\n${Object.entries(headers)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join('')}\r\n`;

export const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;

/** A bare connection, for what a client library would not do. It has sent `text`, and reads unless told not to. */
export function open(server, text, { reads = true } = {}) {
  const socket = connect(new URL(server.url).port, '127.0.0.1');
  const connection = {
    socket,
    received: '',
    closed: new Promise((resolve) => socket.on('close', resolve)),
    gets: (pattern) => eventually(() => connection.received).toMatch(pattern),
    read() {
      socket.setEncoding('latin1').on('data', (data) => {
        connection.received += data;
      });
    },
  };
  socket.on('error', (error) => {
    connection.error = error;
  });
  if (reads) connection.read();
  socket.write(text);
  onTestFinished(() => socket.destroy());
  return connection;
}

/** Starts requests that keep a worker until `leave` is called. */
export function hold(server, count, bytes = 70_000) {
  const leaving = new AbortController();
  const leave = () => leaving.abort();
  for (let i = 0; i < count; i++)
    server.post('/v1/hull', padded(bytes), faulty('hold'), leaving.signal).catch(() => {});
  onTestFinished(leave);
  return leave;
}
