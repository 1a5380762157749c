/** Moves the focus to any element without scrolling, and adds no stop for the Tab key. */
export function focusOn(element: HTMLElement): void {
  if (element.tabIndex < 0 && !element.hasAttribute('tabindex')) {
    element.tabIndex = -1;
    element.addEventListener('blur', () => element.removeAttribute('tabindex'), { once: true });
  }
  element.focus({ preventScroll: true });
}

/** Lists an element and its ancestors, nearest first, with the neighbours of each row or card. */
function surroundingsOf(element: Element | null): Element[] {
  if (!element) return [];
  const neighbours = [element.nextElementSibling, element.previousElementSibling].filter(
    (other): other is Element =>
      element.matches('li, section') && other?.tagName === element.tagName,
  );
  return [element, ...neighbours, ...surroundingsOf(element.parentElement)];
}

/**
 * When the focused control is removed, moves the focus to the nearest row, card or container that
 * is left. It never chooses another button, which a second Enter would press.
 */
export function keepFocus(): void {
  let places: Element[] = [];
  addEventListener('focusin', ({ target }) => (places = surroundingsOf(target as Element)));
  new MutationObserver(() => {
    if (document.activeElement !== document.body || places[0]?.isConnected) return;
    const place = places.find(({ isConnected }) => isConnected);
    if (place instanceof HTMLElement) focusOn(place);
  }).observe(document.body, { childList: true, subtree: true });
}
