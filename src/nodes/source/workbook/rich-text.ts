import { LIMITS } from '../read/refusal.js';
import { rowTooLong } from './read-xml.js';

/** Gathers the text of a cell or a shared string from its runs, without the guides to their pronunciation. */
export class RichText {
  private gathered = '';
  private isInText = false;
  private isInGuide = false;

  open(tag: string): void {
    if (tag === 'v' || tag === 't') this.isInText = !this.isInGuide;
    else if (tag === 'rPh') this.isInGuide = true;
  }

  text(text: string): void {
    if (this.isInText && (this.gathered += text).length > LIMITS.lineBytes) throw rowTooLong();
  }

  close(tag: string): void {
    this.isInText = false;
    if (tag === 'rPh') this.isInGuide = false;
  }

  /** What XML cannot hold is written as `_x000D_`. */
  take(): string {
    const text = this.gathered;
    this.gathered = '';
    if (!text.includes('_x')) return text;
    return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}
