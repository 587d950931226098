import type { GraphQLSchema } from "graphql";
import { transactionPerMutation } from "../entity/index.js";
import { buildValidatedSchema } from "../input/index.js";
import { AccountResolver } from "./accounts/account.resolver.js";
import { ApiKeyResolver } from "./accounts/api-key.resolver.js";
import { authChecker } from "./accounts/caller.js";
import { AccountEvents, EventQueries } from "./events/event.queries.js";
import { EventResolver } from "./events/event.resolver.js";
import { InviteResolver } from "./events/invite.resolver.js";
import {
  AccountRegistrations,
  EventRegistrations,
  RegistrationFields,
} from "./registrations/registration.queries.js";
import { RegistrationResolver } from "./registrations/registration.resolver.js";
import { EventReviews, ReviewResolver } from "./reviews/review.resolver.js";
import { BookingResolver, VenueBookings } from "./venues/booking.resolver.js";
import { VenueResolver } from "./venues/venue.resolver.js";

export function buildApiSchema(): GraphQLSchema {
  return buildValidatedSchema({
    resolvers: [
      AccountResolver,
      AccountEvents,
      AccountRegistrations,
      ApiKeyResolver,
      VenueResolver,
      VenueBookings,
      BookingResolver,
      EventQueries,
      EventResolver,
      EventRegistrations,
      EventReviews,
      InviteResolver,
      RegistrationFields,
      RegistrationResolver,
      ReviewResolver,
    ],
    authChecker,
    transactions: transactionPerMutation(),
  });
}
