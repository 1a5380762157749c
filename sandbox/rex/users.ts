import { required, type Api } from './api.js';
import { found } from './errors.js';
import { ownLinks, plainLinks } from './hal.js';

export function addUsers(api: Api): void {
  api.route('GET', '/users/current', ({ base, user }) => {
    const { userId, email, firstName, lastName } = user;
    const self = `${base}/users/${userId}`;
    return {
      userId,
      username: email,
      email,
      firstName,
      lastName,
      roles: ['USER'],
      _links: {
        ...ownLinks(self, 'user', 'top'),
        ...plainLinks(self, ['clients', 'userLicenses', 'userDescription']),
        ...plainLinks(self, ['userConnections', 'userPaymentConnections']),
      },
    };
  });

  api.route('GET', '/users/search/findUserIdByEmail', (call) => {
    const email = required(call, 'email');
    return { userId: found(call.state.users.find((user) => user.email === email)).userId };
  });
}
