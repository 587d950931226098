import { Account } from "./accounts/account.entity.js";
import { ApiKey } from "./accounts/api-key.entity.js";
import { Session } from "./accounts/session.entity.js";
import { SignInFailure } from "./accounts/sign-in-failure.entity.js";
import { EventListing } from "./events/event-listing.entity.js";
import { EventOrganizer } from "./events/event-organizer.entity.js";
import { Event } from "./events/event.entity.js";
import { Invite } from "./events/invite.entity.js";
import { EventTag, Tag } from "./events/tag.entity.js";
import { Attendee } from "./registrations/attendee.entity.js";
import { Registration } from "./registrations/registration.entity.js";
import { WaitingGroup } from "./registrations/waiting-group.entity.js";
import { Review } from "./reviews/review.entity.js";
import { Address } from "./venues/address.embeddable.js";
import { Venue } from "./venues/venue.entity.js";

export const entities = [
  Account,
  Address,
  ApiKey,
  Attendee,
  Event,
  EventListing,
  EventOrganizer,
  EventTag,
  Invite,
  Registration,
  Review,
  Session,
  SignInFailure,
  Tag,
  Venue,
  WaitingGroup,
];
