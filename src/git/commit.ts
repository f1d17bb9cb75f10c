export interface Identity {
  readonly name: string;
  readonly email: string;
}
