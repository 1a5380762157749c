/** This is the usual time that a system allows between the halves of a double click. */
const DOUBLE_CLICK_MS = 500;

/**
 * Keeps the second half of a double click from pressing a control again, or from pressing whatever
 * has moved under the pointer. For a moment after each press, a small patch covers that spot (see
 * `.just-clicked` in controls.css). The rest of the page takes clicks as usual.
 */
export function guardAgainstSecondClicks(): void {
  const { classList, style } = document.documentElement;
  let timer: number | undefined;

  function cover({ target, detail, clientX, clientY }: MouseEvent): void {
    // A click that comes from the keyboard or a script has a count of 0.
    if (detail === 0 || !(target as Element).closest('button, a[href], .switch')) return;
    style.setProperty('--click-x', `${clientX}px`);
    style.setProperty('--click-y', `${clientY}px`);
    classList.add('just-clicked');
    clearTimeout(timer);
    timer = setTimeout(() => classList.remove('just-clicked'), DOUBLE_CLICK_MS);
  }

  addEventListener('click', cover, { capture: true });
  addEventListener('mousedown', (event) => {
    // The patch belongs to the body or a dialog, which would otherwise take the focus.
    const isOnPatch = (event.target as Element).matches('.just-clicked :is(body, dialog)');
    if (isOnPatch) event.preventDefault();
  });
  addEventListener('keydown', (event) => {
    // A key that is held down would press one button after another.
    if (event.repeat && event.key === 'Enter' && !(event.target instanceof HTMLTextAreaElement))
      event.preventDefault();
  });
}
