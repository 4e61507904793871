from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("proposals", "0004_connections"),
    ]

    operations = [
        migrations.AddField(
            model_name="case",
            name="operator_reference",
            field=models.CharField(blank=True, max_length=200),
        ),
    ]
