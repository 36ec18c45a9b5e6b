#include "suites/touch_targets.h"

#include <limits.h>

Place touch_target_place(const Profile *profile, int number)
{
    int inset = MIN(profile->width, profile->height) / 6;
    int right = profile->width - 1 - inset;
    int bottom = profile->height - 1 - inset;
    const Place places[TOUCH_TARGETS] = {{inset, inset},
                                         {right, inset},
                                         {right, bottom},
                                         {inset, bottom},
                                         {profile->width / 2, profile->height / 2}};
    return places[number - 1];
}

static void fill_around(Picture *picture, Place centre, int half_width, int half_height)
{
    picture_fill(picture, centre.x - half_width, centre.y - half_height, 2 * half_width + 1,
                 2 * half_height + 1, COLOUR_BLACK);
}

Picture *touch_targets_picture(const Profile *profile)
{
    Picture *picture = picture_new(profile->width, profile->height, COLOUR_WHITE);
    int unit = MAX(MIN(profile->width, profile->height) / 80, 1);
    for (int number = 1; number <= TOUCH_TARGETS; number++) {
        Place centre = touch_target_place(profile, number);
        fill_around(picture, centre, 7 * unit, unit / 2);
        fill_around(picture, centre, unit / 2, 7 * unit);
        int dots_y = centre.y + (centre.y > profile->height / 2 ? -11 : 11) * unit;
        for (int dot = 0; dot < number; dot++) {
            Place place = {centre.x + (2 * dot + 1 - number) * (2 * unit + 1), dots_y};
            fill_around(picture, place, unit, unit);
        }
    }
    return picture;
}

Place touch_place_of(const Profile *profile, int axes, Place point)
{
    Place place = axes & TOUCH_SWAP ? (Place){point.y, point.x} : point;
    place.x = axes & TOUCH_MIRROR_X ? profile->width - 1 - place.x : place.x;
    place.y = axes & TOUCH_MIRROR_Y ? profile->height - 1 - place.y : place.y;
    return place;
}

int touch_target_at(const Profile *profile, Place place)
{
    if (place.x < 0 || place.y < 0 || place.x >= profile->width || place.y >= profile->height) {
        return 0;
    }
    int nearest = 0;
    int least = INT_MAX;
    for (int number = 1; number <= TOUCH_TARGETS; number++) {
        Place target = touch_target_place(profile, number);
        int square = (place.x - target.x) * (place.x - target.x) +
                     (place.y - target.y) * (place.y - target.y);
        nearest = square < least ? number : square == least ? 0 : nearest;
        least = MIN(least, square);
    }
    return nearest;
}
