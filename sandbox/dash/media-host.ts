import { createHmac, randomBytes } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { sendContent, type Content, type Storage } from '../kit/index.js';

const previewLifetimeSeconds = 30 * 86_400;

/**
 * Issues the URLs by which bytes leave Dash: signed previews, downloads and lasting public links.
 */
export class MediaLinks {
  /** Holds the public files, by key. */
  readonly published = new Map<string, Content>();
  private readonly previewKeys = new Map<Content, string>();
  private secret = randomBytes(16);

  constructor(
    private readonly origin: string,
    private readonly storage: Storage,
  ) {}

  /** Returns a signed preview URL, which redirects to storage. */
  preview(content: Content): string {
    const key = this.previewKeys.get(content) ?? String(this.previewKeys.size);
    this.previewKeys.set(content, key);
    this.storage.objects.set(`previews/${key}`, content);
    const expires = String(Math.floor(Date.now() / 1000) + previewLifetimeSeconds);
    return `${this.origin}/previews/${key}?expires=${expires}&signature=${this.sign(key, expires)}`;
  }

  /** Expires every preview URL given out so far. */
  expirePreviews(): void {
    this.secret = randomBytes(16);
  }

  download(content: Content): string {
    const key = `downloads/${randomBytes(8).toString('hex')}/${content.name}`;
    this.storage.objects.set(key, content);
    return this.storage.signDownload(key);
  }

  publish(key: string, content: Content): string {
    this.published.set(key, content);
    return `${this.origin}/public/${key}/${encodeURIComponent(content.name)}`;
  }

  addRoutes(app: FastifyInstance): void {
    type Media = { Params: { key: string }; Querystring: { expires?: string; signature?: string } };

    app.addHook('preHandler', async (request, reply) => {
      if (request.headers.authorization === undefined) return undefined;
      return reply.code(400).send('This URL takes no Authorization header.');
    });

    app.get<Media>('/previews/:key', ({ params: { key }, query }, reply) => {
      const { expires = '', signature } = query;
      if (signature !== this.sign(key, expires) || Number(expires) * 1000 <= Date.now()) {
        return reply.code(403).send('The signature is wrong or has expired.');
      }
      return reply.redirect(this.storage.signDownload(`previews/${key}`));
    });

    app.get<Media>('/public/:key/*', async ({ params: { key } }, reply) => {
      const content = this.published.get(key);
      return content ? sendContent(reply, content) : reply.code(404).send('Not found.');
    });
  }

  private sign(key: string, expires: string): string {
    return createHmac('sha256', this.secret).update(`${key}\n${expires}`).digest('hex');
  }
}
