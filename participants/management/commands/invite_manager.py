from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from participants.emails import password_link
from participants.models import Role, User


class Command(BaseCommand):
    help = "Make a manager, or find one who is shut out, and print a link to choose a password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="Manager")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        user = User.objects.filter(email__iexact=email).first()
        if user is None:
            user = User(email=email, name=name, role=Role.MANAGER)
            user.set_unusable_password()
            try:
                user.full_clean()
            except ValidationError as error:
                raise CommandError(" ".join(error.messages)) from None
            user.save()
        elif not (user.is_manager and user.is_active):
            raise CommandError(f"{user.email} has an account, but is not an active manager.")
        self.stdout.write(f"Open this link to choose the password for {user.email}:")
        self.stdout.write(password_link(user))
