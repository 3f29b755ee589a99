/** @file Takes files from the user, dropped or chosen, and hands files back. */
import { make } from './dom.js';

/**
 * @param {HTMLElement} zone
 * @param {(file: File) => void} take
 */
export function onDrop(zone, take) {
  zone.addEventListener('dragover', (event) => {
    zone.classList.toggle('dragging', event.dataTransfer?.types.includes('Files') ?? false);
  });
  zone.addEventListener('dragleave', () => zone.classList.remove('dragging'));
  zone.addEventListener('drop', (event) => {
    zone.classList.remove('dragging');
    const file = event.dataTransfer?.files[0];
    if (file) take(file);
  });
}

/**
 * @param {HTMLInputElement} input
 * @param {(file: File) => void} take
 */
export function onChoose(input, take) {
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    input.value = ''; // so that choosing the same file again is a change
    if (file) take(file);
  });
}

/** Allows drops, and keeps the browser from leaving the page for a file that misses its zone. */
export function catchDrops() {
  for (const type of /** @type {const} */ (['dragover', 'drop'])) {
    window.addEventListener(type, (event) => {
      if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
    });
  }
}

/**
 * The first lines of a file, or nothing if it is not plain text.
 * @param {File} file
 */
export async function firstLines(file) {
  const text = await file.slice(0, 2048).text().catch(() => '');
  if (text.includes('\0')) return '';
  return text.split(/\r\n?|\n/, 4).map((line) => line.slice(0, 120)).join('\n');
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
